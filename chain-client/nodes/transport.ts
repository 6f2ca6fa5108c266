export interface Post {
  readonly url: URL
  readonly headers: Readonly<Record<string, string>>
  readonly body: string
  readonly signal: AbortSignal
}

export interface Reply {
  readonly status: number
  header(name: string): string | undefined
  readonly body: AsyncIterable<Uint8Array>
}

/** Carries one request to a node, and follows no redirect. */
export type Transport = (post: Post) => Promise<Reply>

export const postWithFetch: Transport = async ({ url, ...init }) => {
  const response = await fetch(url, { ...init, method: 'POST', redirect: 'manual' })
  return {
    status: response.status,
    header: (name) => response.headers.get(name) ?? undefined,
    body: chunksOf(response),
  }
}

/** Safari cannot iterate a stream. */
async function* chunksOf({ body }: Response): AsyncGenerator<Uint8Array> {
  const reader = body?.getReader()
  try {
    for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) yield chunk.value
  } finally {
    await reader?.cancel().catch(() => {})
  }
}
