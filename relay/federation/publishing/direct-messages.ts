import type { Change } from '../../posts/storage/changes.ts'
import { Correspondents } from '../../posts/storage/correspondents.ts'
import { restore } from '../../posts/storage/objects.ts'
import { personOf } from '../actors/local-actor.ts'
import { carry } from '../direct-messages/carrier.ts'
import type { Audience } from './audience.ts'

/** Each host that knows the way sends it, and the recipient's keeps one copy. */
export function publishMessage({ community, parts }: Audience, { subject, author }: Change): void {
  const { sql, objects } = parts.posts.store
  const row = objects.rowAt(community, subject)
  const message = row && restore(row)
  const person = personOf(community, author)
  if (message?.statement.kind !== 'message' || person === undefined) return
  const view = community.view()
  const correspondents = new Correspondents(sql, community, author)
  for (const { actor } of message.statement.to.flatMap((did) =>
    view.member(did) ? [] : (correspondents.get(did) ?? []),
  )) {
    parts.outgoing.queue(community, carry(person, message, actor), { actors: [actor] }, `message ${message.id}`)
  }
}
