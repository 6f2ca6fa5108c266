import type { ProposalAction } from '../../contracts-abi/community.ts'
import { actionSchema, findPerson } from '../../protocol/community/input.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import { describeIssue } from '../input/data-file.ts'
import { UsageError } from '../session.ts'

type Repeated =
  | 'set'
  | 'addRule'
  | 'dropRule'
  | 'seedHost'
  | 'block'
  | 'unblock'
  | 'admit'
  | 'decline'
  | 'power'
  | 'appoint'
  | 'budget'
  | 'dismiss'
  | 'ban'
  | 'unban'
  | 'callOff'
  | 'moveSeat'
  | 'revokeInvitations'

export type ActionFlags = { readonly [Name in Repeated]?: readonly string[] } & {
  readonly forCause?: boolean
  readonly admitAll?: boolean
}

function pairs(values: readonly string[] = []): [name: string, value: string | undefined][] {
  return values.map((text) => {
    const at = text.indexOf('=')
    return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)]
  })
}

function rulesEdit({ addRule = [], dropRule = [] }: ActionFlags, { settings: { rules } }: CommunityView): unknown {
  const unknown = dropRule.find((number) => !/^\d+$/.test(number) || rules[Number(number) - 1] === undefined)
  if (unknown !== undefined)
    throw new UsageError(`--drop-rule ${unknown}: the rules are numbered 1 to ${rules.length}.`)
  return { add: addRule, drop: rules.filter((_, index) => dropRule.map(Number).includes(index + 1)) }
}

/** The earliest twenty, and of those who ask for one handle the first. */
function waitingApplicants(view: CommunityView): string[] {
  const waiting = view
    .applications()
    .filter(({ handle }) => view.memberByHandle(handle)?.ended !== undefined || !view.memberByHandle(handle))
  const firsts = new Map(waiting.toSorted((a, b) => b.at.height - a.at.height).map((one) => [one.handle, one]))
  if (firsts.size === 0) throw new UsageError('--admit-all: nobody has asked to join.')
  return [...firsts.values()]
    .toSorted((a, b) => a.at.height - b.at.height)
    .slice(0, 20)
    .map(({ did }) => did)
}

function officesOf(name: string, view: CommunityView): string[] {
  const did = findPerson(view, name)
  const held = (['admittor', 'enforcer'] as const).filter((office) => view.officer(office, did) !== undefined)
  if (held.length === 0)
    throw new UsageError(`--dismiss: ${name} holds no office. Name a former one, as in ${name}=enforcer.`)
  return held
}

/** In an order in which they can apply together: someone is admitted, then appointed, then given a budget. */
export function actionsFromFlags(flags: ActionFlags, view: CommunityView): ProposalAction[] {
  const { set, addRule, dropRule, seedHost, block = [], unblock = [], unban = [], forCause = false } = flags
  if (forCause && flags.dismiss === undefined) throw new UsageError('--for-cause goes with --dismiss.')
  const camelCase = (name: string): string => name.trim().replace(/-(.)/g, (_, letter) => letter.toUpperCase())
  const drafts: Record<string, readonly unknown[]> = {
    set: set
      ? [{ set_parameters: Object.fromEntries(pairs(set).map(([name, value = '']) => [camelCase(name), value])) }]
      : [],
    'add-rule': addRule || dropRule ? [{ edit_rules: rulesEdit(flags, view) }] : [],
    'seed-host': seedHost ? [{ set_seed_hosts: { hosts: seedHost } }] : [],
    'call-off': (flags.callOff ?? []).map((proposal) => ({ call_off: { proposal } })),
    'revoke-invitations': (flags.revokeInvitations ?? []).map((batch) => ({ revoke_invitations: { batch } })),
    'move-seat': (flags.moveSeat ?? []).map((member) => ({ move_seat: { member } })),
    block: block.map((domain) => ({ block_domain: { domain } })),
    unblock: unblock.map((domain) => ({ unblock_domain: { domain } })),
    dismiss: pairs(flags.dismiss).flatMap(([member, named]) =>
      (named === undefined ? officesOf(member, view) : [named]).map((office) => ({
        dismiss: { member, office, forCause },
      })),
    ),
    unban: unban.map((target) => ({ unban: { target } })),
    decline: (flags.decline ?? []).map((member) => ({ decline: { member } })),
    admit: pairs(flags.admit).map(([member, power]) => ({ admit: { member, power } })),
    'admit-all': flags.admitAll
      ? waitingApplicants(view).map((member) => ({ admit: { member, power: view.settings.parameters.stake } }))
      : [],
    power: pairs(flags.power).map(([member, power = '']) => ({ set_power: { member, power } })),
    appoint: pairs(flags.appoint).map(([member, office = '']) => ({ appoint: { member, office } })),
    budget: pairs(flags.budget).map(([member, budget = '']) => ({ set_budget: { member, budget } })),
    ban: pairs(flags.ban).map(([target, reason = '']) => ({ ban: { target, reason } })),
  }
  const schema = actionSchema(view)
  return Object.entries(drafts).flatMap(([flag, actions]) =>
    actions.map((action) => {
      const { data, error } = schema.safeParse(action)
      const [issue] = error?.issues ?? []
      if (issue !== undefined)
        throw new UsageError(`--${flag}: ${describeIssue({ ...issue, path: issue.path.slice(1) })}`)
      return data as ProposalAction
    }),
  )
}
