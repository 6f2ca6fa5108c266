import type { Multikey } from '../keys.ts'
import type { RecordHistory, Records } from '../records.ts'
import type { RegistryRecords } from './records.ts'

/** A document's `votingAuthentication`, or else its controllers' `capabilityInvocation`. */
function votingKeys(records: Records<RegistryRecords>, id: string): readonly Multikey[] {
  const documentOf = (of: string) => records.get('identity', of)?.document
  const { voting_authentication: own = [], controllers = [] } = documentOf(id) ?? {}
  if (own.length > 0) return own
  return controllers.flatMap((controller) => {
    const last = controller.slice(controller.lastIndexOf(':') + 1)
    if (controller.startsWith('did:key:')) return [last]
    return documentOf(controller === 'self' ? id : last)?.capability_invocation ?? []
  })
}

/**
 * The keys that may have counted for a vote at some point in a block. Two contracts' logs do not tell what came first
 * within it, so where the document changed twice in that block, any key that it had held by then may have.
 */
export function votingKeysDuring(history: RecordHistory<RegistryRecords>, id: string, height: number): Multikey[] {
  const [before, after] = [history.at(height - 1), history.at(height)]
  const changes = (after.get('identity', id)?.version ?? 0) - (before.get('identity', id)?.version ?? 0)
  const passing = changes > 1 ? after.list('key', { prefix: `${id}/` }).map(({ key }) => key) : []
  return [...votingKeys(before, id), ...votingKeys(after, id), ...passing]
}
