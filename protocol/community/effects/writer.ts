import type { Change } from '../../../contracts-abi/community.ts'
import { isSameJson } from '../../canonical.ts'
import { type Block, brokenLog, type LogEntry } from '../../log.ts'
import { numberKey, type RecordWriter } from '../../records.ts'
import type { CommunityRecords, Section, Summary } from '../records.ts'

type Kind = keyof CommunityRecords

/** The records as one log entry changes them. */
export class EntryWriter {
  readonly records: RecordWriter<CommunityRecords>
  readonly block: Block
  /** The entry, as it was hashed. */
  readonly text: string
  readonly seq: number

  constructor(records: RecordWriter<CommunityRecords>, { seq, height, time, text }: LogEntry) {
    this.records = records
    this.block = { height, time }
    this.text = text
    this.seq = seq
  }

  /** A record that an earlier entry must have made. */
  need<K extends Kind>(kind: K, key: string): CommunityRecords[K] {
    const record = this.records.get(kind, key)
    if (record === undefined) throw brokenLog(`entry ${this.seq} refers to a ${kind} that no earlier entry made`)
    return record
  }

  summarise(change: (summary: Summary) => Partial<Summary>): void {
    const summary = this.need('summary', '')
    this.records.put('summary', '', { ...summary, ...change(summary) })
  }

  /** Sets or removes an item of one of the document's lists. A changed item moves to the list's end. */
  show(section: Section, key: string, item: unknown): void {
    const kind = `document.${section}` as const
    if (isSameJson(this.records.get(kind, key), item)) return
    if (item === undefined) this.records.delete(kind, key)
    else this.records.put(kind, key, item)
    this.markVersion()
  }

  /** Notes that this block changed the document. */
  markVersion(): void {
    if (this.records.get('version', numberKey(this.block.height)) !== undefined) return
    this.records.put('version', numberKey(this.block.height), this.block)
    this.records.put('versionByTime', numberKey(this.block.time), this.block)
  }
}

/** What each kind of log entry does to the records. */
export type Effects = {
  readonly [K in Change['kind']]: (writer: EntryWriter, change: Extract<Change, { kind: K }>) => void
}
