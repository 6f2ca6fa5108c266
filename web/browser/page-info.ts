/** What the host wrote on the page about where it is. */
export const pageInfo = {
  community: document.body.dataset.community ?? '',
  registry: document.body.dataset.registry,
  base: document.body.dataset.base ?? '',
  /** The page's own host first, under the name by which the browser reached it. */
  hosts: [location.origin, ...(document.body.dataset.hosts?.split(' ').filter(Boolean) ?? [])],
}

/** For whom the page was drawn. */
export function drawnFor(): string | undefined {
  return document.body.dataset.viewer
}

const year = 365 * 24 * 3600

/** Tells the host whose buttons to draw. It is no credential. */
export function announce(did: string | undefined): void {
  const secure = location.protocol === 'https:' ? '; secure' : ''
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing from browsers still in use
  document.cookie = `${document.body.dataset.cookie}=${encodeURIComponent(did ?? '')}; path=/; max-age=${did ? year : 0}; samesite=lax${secure}`
}
