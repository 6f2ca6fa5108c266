import { limits } from '../limits.ts'

export interface PageQuery {
  /** The `next` of the page before. */
  readonly after?: string
  readonly limit?: number
}

/** A place in a list that is ordered by time and then by id. It means the same on every host. */
export interface Keyed {
  readonly time: number
  readonly id: string | number
}

export type Order = 'newest' | 'oldest'

export function sizeOf({ limit = 20 }: PageQuery): number {
  return Math.min(limit, limits.pageItems.value)
}

export function cursorOf({ time, id }: Keyed): string {
  return `${time}_${id}`
}

export function parseCursor(text: string): (Keyed & { readonly id: string }) | undefined {
  const [, time, id] = /^(\d{1,16})_(\w*)$/.exec(text) ?? []
  return id === undefined ? undefined : { time: Number(time), id }
}

/** Negative when `a` comes first. */
export function comparePlaces(order: Order): (a: Keyed, b: Keyed) => number {
  const sign = order === 'oldest' ? 1 : -1
  return (a, b) => sign * (a.time - b.time || Number(a.id > b.id) - Number(a.id < b.id))
}
