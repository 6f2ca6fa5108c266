import { upgradeNeeded } from '../log.ts'
import type { Fold } from '../records.ts'
import type { CommunityRecords } from './records.ts'

export const foldCommunity: Fold<CommunityRecords> = (_records, entry) => {
  throw upgradeNeeded(entry.seq, `the unknown kind "${entry.change.kind}"`)
}
