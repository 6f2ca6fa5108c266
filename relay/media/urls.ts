/** Where the host that `base` belongs to serves an image or a PDF. */
export function imageUrl(base: string, hash: string): string {
  return new URL(`/api/v1/images/${hash}`, base).href
}
