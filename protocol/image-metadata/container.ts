// What the four formats' filters share.

/** A file's parts that are to stay, and whatever followed the point at which its structure stopped making sense. */
export interface Filtered {
  readonly kept: readonly Uint8Array[]
  readonly unread?: Uint8Array
  /** That point is the start of metadata. */
  readonly endsInMetadata?: boolean
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
}

export function asciiAt(bytes: Uint8Array, start: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(start, start + length))
}
