import type { Change } from '../../contracts-abi/community.ts'
import { ForaError, quoted } from '../errors.ts'
import { type LogEntry, upgradeNeeded } from '../log.ts'
import type { RecordWriter } from '../records.ts'
import { invitationEffects } from './effects/invitations.ts'
import { memberEffects } from './effects/members.ts'
import { officerEffects } from './effects/officers.ts'
import { proposalEffects } from './effects/proposals.ts'
import { settingsEffects } from './effects/settings.ts'
import { type Effects, EntryWriter } from './effects/writer.ts'
import type { CommunityRecords } from './records.ts'

const effects: Effects = {
  ...settingsEffects,
  ...memberEffects,
  ...invitationEffects,
  ...officerEffects,
  ...proposalEffects,
}

/** Copies an entry's effect into the records. Whether it was allowed is the contract's business alone. */
export function foldCommunity(records: RecordWriter<CommunityRecords>, entry: LogEntry): void {
  const { kind } = entry.change
  if ((entry.seq === 1) !== (kind === 'founded')) {
    throw new ForaError('notFound', 'not_a_community', "This contract's log is not that of a Fora community.")
  }
  if (!Object.hasOwn(effects, kind)) throw upgradeNeeded(entry.seq, `the unknown kind ${quoted(kind)}`)
  effects[kind as Change['kind']](new EntryWriter(records, entry), entry.change as never)
}
