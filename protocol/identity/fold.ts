import type { Change } from '../../contracts-abi/identity.ts'
import { canonicalJson } from '../canonical.ts'
import { ForaError, quoted } from '../errors.ts'
import { type Block, brokenLog, type LogEntry, upgradeNeeded } from '../log.ts'
import { numberKey, type RecordWriter } from '../records.ts'
import type { KeyRecord, RegistryRecords, StoredDocument } from './records.ts'

type Writer = RecordWriter<RegistryRecords>

const identityKinds: readonly string[] = ['identity_created', 'identity_updated', 'identity_deactivated']

/** The id of the identity that an entry changes, if it changes one. */
export function changedIdentity({ change }: LogEntry): string | undefined {
  return identityKinds.includes(change.kind) ? (change as Change & { id: string }).id : undefined
}

/** Copies an entry's effect into the records. Whether it was allowed is the contract's business alone. */
export function foldRegistry(records: Writer, entry: LogEntry): void {
  const { seq, height, time } = entry
  const change = entry.change as Change
  if ((seq === 1) !== (change.kind === 'registry_opened')) {
    throw new ForaError('notFound', 'not_a_registry', "This contract's log is not that of a Fora identity registry.")
  }
  if (change.kind === 'registry_opened') return
  const id = changedIdentity(entry)
  if (id === undefined) throw upgradeNeeded(seq, `the unknown kind ${quoted(entry.change.kind)}`)

  const block: Block = { height, time }
  const before = records.get('identity', id)
  const follows = change.kind === 'identity_created' ? before === undefined : before?.document !== undefined
  if (!follows) throw brokenLog(`entry ${seq} does not follow from the earlier ones of its DID`)
  const document = 'document' in change ? change.document : undefined
  records.put('identity', id, { version: (before?.version ?? 0) + 1, created: before?.created ?? block, document })
  records.put('version', `${id}/${numberKey(height)}`, block)
  records.put('versionByTime', `${id}/${numberKey(time)}`, block)
  records.put('signedFor', `${change.signed_with}/${id}`, id)
  foldKeys(records, id, block, [before?.document, document], 'compromised' in change ? change.compromised : [])
}

function foldKeys(
  records: Writer,
  id: string,
  { time }: Block,
  [before, after]: readonly (StoredDocument | undefined)[],
  compromised: readonly string[],
): void {
  const touched = new Set([...[before, after].flatMap((one) => one?.keys.map(({ key }) => key) ?? []), ...compromised])
  for (const key of touched) {
    const known = records.get('key', `${id}/${key}`)
    const listed = after?.keys.find((one) => one.key === key)
    const signedUntil = known?.signs === 'current' ? time : known?.signs
    const record: KeyRecord = {
      key,
      label: listed?.label ?? known?.label ?? '',
      status: listed ? 'current' : compromised.includes(key) ? 'compromised' : 'retired',
      signs: after?.assertion_method.includes(key) ? 'current' : signedUntil,
    }
    if (canonicalJson(record) !== canonicalJson(known ?? null)) records.put('key', `${id}/${key}`, record)
  }
}
