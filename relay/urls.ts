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
