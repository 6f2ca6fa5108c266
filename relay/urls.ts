import { type PostId, proposalPostId } from '../protocol/objects/ids.ts'

/** The addresses that a host publishes for one community. Each gives a browser a page and a server an object. */
export interface CommunityUrls {
  readonly group: string
  readonly service: string
  member(handle: string): string
  post(id: string): string
  hashtag(name: string): string
  guestPicture(post: string, key: string): string
  guestAvatar(guest: number, key: string): string
  proposal(id: number): string
  decision(id: number): string
  receipt(id: number): string
  /** The DID document, now or at a height. */
  document(height?: number): string
}

export function communityUrls(origin: string, slug: string, did: string): CommunityUrls {
  const group = `${origin}/c/${slug}`
  return {
    group,
    service: `${group}/governance`,
    member: (handle) => `${group}/members/${handle}`,
    post: (id) => `${group}/posts/${encodeURIComponent(id)}`,
    guestPicture: (post, key) => `${group}/posts/${post}/pictures/${key}`,
    guestAvatar: (guest, key) => `${group}/guests/${guest}/avatar/${key}`,
    hashtag: (name) => `${group}/search?q=${encodeURIComponent(`#${name}`)}`,
    proposal: (id) => `${group}/proposals/${id}`,
    decision: (id) => `${group}/proposals/${id}/decision`,
    receipt: (id) => `${group}/proposals/${id}/receipt`,
    document: (height) => `${origin}/1.0/identifiers/${did}${height === undefined ? '' : `?versionId=${height}`}`,
  }
}

/** Whether an id is a Group's, or that of one of its actors, posts or collections. */
export function isWithin(group: string, id: string | undefined): boolean {
  return id === group || (id?.startsWith(`${group}/`) ?? false)
}

const groupUrl = '(https?://[^/]+/c/[^/?#]+)'
const actorUrl = new RegExp(`^${groupUrl}(?:/members/(\\w+))?$`)
const postUrl = new RegExp(
  `^${groupUrl}/(?:posts/([0-9a-f]{64})(?:/stand-in)?|proposals/([1-9]\\d{0,14})(?:/decision)?)$`,
)

/** Reads the address of a Group or a member, on any host. */
export function parseActorUrl(url: string): { readonly group: string; readonly handle?: string } | undefined {
  const [, group, handle] = actorUrl.exec(url) ?? []
  return group === undefined ? undefined : { group, handle }
}

/** Reads the address of a post, a proposal or a decision, on any host. */
export function parsePostUrl(
  url: string,
): { readonly group: string; readonly id: PostId; readonly isProposal: boolean } | undefined {
  const [, group, hash, proposal] = postUrl.exec(url) ?? []
  return group === undefined
    ? undefined
    : { group, id: hash ?? proposalPostId(Number(proposal)), isProposal: hash === undefined }
}
