import { type PostId, proposalOf } from '../../../protocol/objects/ids.ts'
import type { Community } from '../../watcher/communities.ts'

/** One thread, as each convention reads it. */
export interface ThreadUrls {
  readonly root: string
  /** Its posts, oldest first (FEP-7888). */
  readonly context: string
  /** Its posts, newest first (FEP-76ea). */
  readonly thread: string
  /** The activities that added them (FEP-171b). */
  readonly history: string
}

/** Of a member's post or a proposal. A guest's post has its address on its own server. */
export function postUrl({ urls }: Community, id: PostId): string {
  const proposal = proposalOf(id)
  return proposal === undefined ? urls.post(id) : urls.proposal(proposal)
}

export function threadUrls(community: Community, rootId: PostId): ThreadUrls {
  const root = postUrl(community, rootId)
  return { root, context: `${root}/context`, thread: `${root}/thread`, history: `${root}/history` }
}

/** What each post of a thread says about it. */
export function threadProperties(community: Community, rootId: PostId): object {
  const { root, context, thread, history } = threadUrls(community, rootId)
  return { audience: community.urls.group, context, contextHistory: history, thread, root }
}

/** FEP-400e: a target says what it is and who owns it, so that a reader need not fetch it. */
export function targetOf(community: Community, rootId: PostId, which: 'context' | 'history'): object {
  return {
    id: threadUrls(community, rootId)[which],
    type: 'OrderedCollection',
    attributedTo: community.urls.group,
    collectionOf: which === 'history' ? 'Activity' : undefined,
  }
}
