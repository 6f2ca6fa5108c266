import type { Bannable, Measure, Office } from '../../contracts-abi/community.ts'
import { findPost } from '../../member-client/social/reading.ts'
import { describeEntry } from '../../protocol/community/describe-log.ts'
import { findPerson } from '../../protocol/community/input.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { openCommunity } from '../member.ts'
import type { Session } from '../session.ts'
import { oneLine } from '../terminal.ts'
import { openGovernance } from './open.ts'

interface TargetFlags {
  readonly post?: boolean
}

export function support(session: Session, name: string, measureFor: (member: Did) => Measure): Promise<void> {
  return act(session, (view) => measureFor(findPerson(view, name)))
}

export async function ban(
  session: Session,
  target: string,
  flags: TargetFlags & { readonly reason: string },
): Promise<void> {
  const name = await wholeName(session, target.trim(), flags)
  return act(session, (view) => ({ ban: { ...findTarget(view, name, flags), reason: flags.reason } }))
}

export async function unban(session: Session, target: string, flags: TargetFlags): Promise<void> {
  const name = await wholeName(session, target.trim(), flags)
  return act(session, (view) => ({ unban: findTarget(view, name, flags) }))
}

export async function resign(session: Session, office: Office): Promise<void> {
  const { height } = await (await openGovernance(session)).send({ resign: { office } })
  session.print({ height, office }, `You are no longer an ${office}, from height ${height}.`)
}

/** `fora feed` shows only the start of a post's id, which on the chain would name nothing. */
async function wholeName(session: Session, name: string, { post }: TargetFlags): Promise<string> {
  if (!post || /[0-9a-f]{64}\/?$/.test(name)) return name
  return (await findPost(await openCommunity(session), name)).id
}

function findTarget(view: CommunityView, name: string, { post }: TargetFlags): { of: Bannable; target: string } {
  // A post's address on any host ends in its id.
  if (post) return { of: 'post', target: /[0-9a-f]{64}(?=\/?$)/.exec(name)?.[0] ?? name }
  return /^https?:\/\//.test(name) ? { of: 'guest', target: name } : { of: 'member', target: findPerson(view, name) }
}

/** Whether a measure is taken, waits for more officers or waits out the delay is the contract's call, so tell its log. */
async function act(session: Session, measureIn: (view: CommunityView) => Measure): Promise<void> {
  const governance = await openGovernance(session)
  const measure = measureIn(governance.view())
  const { height } = await governance.send({ support: measure })
  const entries = governance.entries().filter((entry) => entry.height === height)
  const lines = entries.map((entry) => `  ${oneLine(describeEntry(entry, governance.view()))}`)
  session.print(
    { height, measure, changes: entries.map(({ change }) => change) },
    [`At height ${height}:`, ...lines].join('\n'),
  )
}
