import { ForaError } from '../../protocol/errors.ts'
import { examine } from '../../relay/operations/doctor.ts'
import type { Session } from '../session.ts'
import { table } from '../terminal.ts'
import { type HostFlags, readExaminedConfig } from './config.ts'

export async function doctor(session: Session, dids: readonly string[], flags: HostFlags): Promise<void> {
  const findings = await examine(await readExaminedConfig(session, dids, flags), Date.now)
  session.print(findings, () => table(findings.map(({ verdict, subject, detail }) => [verdict, subject, detail])))
  const problems = findings.filter(({ verdict }) => verdict === 'problem').length
  if (problems > 0) throw new ForaError('invalid', 'bad_setup', `Problems found: ${problems}.`)
}
