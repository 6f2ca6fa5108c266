import { randomUUID } from 'node:crypto'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { visitorId } from '../../../protocol/objects/guests.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import { day, hour } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import { createRateLimit } from '../../http/rate-limit.ts'
import type { Community } from '../../watcher/communities.ts'
import { findRow } from '../indexing/post-index.ts'
import { type Store, scopeOf } from '../storage/store.ts'
import type { Guests } from './guests.ts'

/** `caller` is a network address, which is counted and not kept. */
export type ReportAsVisitor = (community: Community, post: PostId, reason: string, caller: string) => void

/** A report from someone without any account. It stays on this host, for the enforcers and the operator. */
export function createVisitorReports({ origin, now, log }: HostContext, store: Store, guests: Guests): ReportAsVisitor {
  const limitCaller = createRateLimit(limits.visitorReports, hour, now)
  const limitAll = createRateLimit(limits.hostVisitorReports, day, now)
  return (community, post, typed, caller) => {
    const reason = typed.replaceAll('\0', '').replaceAll('\r\n', '\n').trim()
    if (reason === '' || reason.length > limits.noteLength.value) {
      const message = `Say what is wrong with the post, in at most ${limits.noteLength.value} characters.`
      throw new ForaError('invalid', 'invalid_reason', message)
    }
    if (!findRow(scopeOf(store, community), post)?.shown) {
      throw new ForaError('notFound', 'unknown_post', 'This host does not show that post.')
    }
    limitCaller(caller)
    limitAll(community.did)
    const id = visitorId(origin, randomUUID())
    guests.react(community, { kind: 'report', post, guest: { id, handle: 'A visitor' }, activity: id, reason })
    log.warn({ post: community.urls.post(post) }, 'a visitor reported a post; `fora takedown` lists such reports')
  }
}
