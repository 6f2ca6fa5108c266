import type { FC } from 'hono/jsx'
import type { ProposalAction } from '../../../contracts-abi/community.ts'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { Check, Field } from '../../components/forms.tsx'
import { usePage } from '../../page-context.ts'
import { Banned, Domain, Given, Office, Target, Who } from './action-fields.tsx'
import { ParameterFields } from './parameter-fields.tsx'

type KeysOf<Union> = Union extends unknown ? keyof Union : never

/**
 * Approving a channel is left to `fora channel approve`, which first checks where the channel leads, and
 * inviting to its own page. A form shows a
 * whole list, and the browser proposes what was edited in it.
 */
export type ProposalKind =
  Exclude<KeysOf<ProposalAction>, 'approve_channel' | 'invite' | `edit_${string}`> | 'resolution'

export interface ActionForm {
  readonly group: 'The community' | 'People' | 'Officers' | 'Where it lives'
  readonly title: string
  readonly about: string
  /** Named as the fields of `actionSchema`, which reads them in the browser. */
  readonly Fields: FC
}

export const actionForms: Readonly<Record<ProposalKind, ActionForm>> = {
  resolution: {
    group: 'The community',
    title: 'Decide something',
    about: 'Put a question to the members, and the answer on record.',
    Fields: () => null,
  },
  set_rules: {
    group: 'The community',
    title: 'Change the rules',
    about: 'Add, reword or drop a rule of conduct.',
    Fields: () => (
      <Field
        label="The rules"
        name="rules"
        rows={8}
        value={usePage().view.settings.rules.join('\n')}
        hint="One rule on each line."
        optional
      />
    ),
  },
  set_parameters: {
    group: 'The community',
    title: 'Change how we decide',
    about: 'Voting period, quorum, majorities, who may join.',
    Fields: ParameterFields,
  },
  set_profile: {
    group: 'The community',
    title: 'Change the name or description',
    about: 'How the community presents itself.',
    Fields() {
      const { name, handle, summary } = usePage().view.settings.profile
      return (
        <>
          <Field label="Name" name="name" value={name} />
          <Field label="Short name" name="handle" value={handle} exact />
          <Field label="Description" name="summary" value={summary} rows={3} optional />
        </>
      )
    },
  },
  set_content_kinds: {
    group: 'The community',
    title: 'Change what may be posted',
    about: 'Text, pictures and documents.',
    Fields() {
      const { view } = usePage()
      const { contentKinds } = view.settings
      return (
        <fieldset class="stack">
          <legend>Allow</legend>
          <Check name="kinds" value="text" checked={contentKinds.includes('text')}>
            Text
          </Check>
          <Check name="kinds" value="image" checked={contentKinds.includes('image')}>
            Pictures
          </Check>
          {isUpgraded(view) && (
            <Check name="kinds" value="document" checked={contentKinds.includes('document')}>
              PDF documents
            </Check>
          )}
        </fieldset>
      )
    },
  },
  call_off: {
    group: 'The community',
    title: 'Call off a decision',
    about: 'Stop a passed proposal that has yet to take effect. A simple majority can.',
    Fields: () => <Given label="Which proposal" name="proposal" hint="Its number." />,
  },
  dissolve: {
    group: 'The community',
    title: 'Dissolve the community',
    about: 'End it for good. Its history stays readable.',
    Fields: () => <p class="notice warn">Once this takes effect, it cannot be undone.</p>,
  },
  admit: {
    group: 'People',
    title: 'Admit someone',
    about: 'Accept a request to join.',
    Fields: () => (
      <>
        <Who />
        <Given label="Votes" name="power" otherwise="1" />
      </>
    ),
  },
  decline: { group: 'People', title: 'Decline a request', about: 'Turn down a request to join.', Fields: Who },
  move_seat: {
    group: 'People',
    title: 'Give someone their seat back',
    about: 'For a member who lost every way in, and has asked from a new account. First make sure that it is them.',
    Fields: Who,
  },
  revoke_invitations: {
    group: 'People',
    title: 'Revoke invitations',
    about: 'Make the unused links of a batch stop working.',
    Fields: () => <Given label="Which batch" name="batch" hint="Its number." />,
  },
  set_power: {
    group: 'People',
    title: 'Change someone’s votes',
    about: 'Give a member more votes, fewer or none.',
    Fields: () => (
      <>
        <Who />
        <Given label="Votes" name="power" otherwise="1" />
      </>
    ),
  },
  ban: {
    group: 'People',
    title: 'Ban',
    about: 'Silence a member or a guest, keep an applicant out, or remove a post.',
    Fields: () => (
      <>
        <Target />
        <Field label="Reason" name="reason" hint="It goes in the moderation log." />
      </>
    ),
  },
  unban: { group: 'People', title: 'Lift a ban', about: 'Overrule the enforcers, or an earlier vote.', Fields: Banned },
  appoint: {
    group: 'Officers',
    title: 'Elect an officer',
    about: 'Make a member an admittor or an enforcer.',
    Fields: () => (
      <>
        <Who />
        <Office />
      </>
    ),
  },
  dismiss: {
    group: 'Officers',
    title: 'Remove an officer',
    about: 'End a term of office.',
    Fields: () => (
      <>
        <Who />
        <Office />
        <Check name="forCause">For cause: also cancel their pending changes to votes</Check>
      </>
    ),
  },
  set_budget: {
    group: 'Officers',
    title: 'Set an admittor’s budget',
    about: 'How many votes they may hand out.',
    Fields: () => (
      <>
        <Who />
        <Given label="Votes to grant" name="budget" />
      </>
    ),
  },
  set_seed_hosts: {
    group: 'Where it lives',
    title: 'Change the hosts',
    about: 'Move away from a host, or add one.',
    Fields: () => (
      <Field
        label="The hosts"
        name="hosts"
        rows={4}
        value={usePage().view.settings.seedHosts.join('\n')}
        hint="One address on each line, such as https://fora.example."
        exact
      />
    ),
  },
  block_domain: {
    group: 'Where it lives',
    title: 'Block a server',
    about: 'Stop all exchange with it.',
    Fields: Domain,
  },
  unblock_domain: {
    group: 'Where it lives',
    title: 'Unblock a server',
    about: 'Take up exchange again.',
    Fields: Domain,
  },
  revoke_channel: {
    group: 'Where it lives',
    title: 'Stop trusting another network',
    about: 'For experts: no longer take members’ keys from a registry there.',
    Fields: () => <Given label="Registry" name="registry" hint="Its DID." />,
  },
  migrate: {
    group: 'Where it lives',
    title: 'Replace the contract',
    about: 'For experts: replace the code that counts the votes.',
    Fields: () => (
      <>
        <Given label="Code id" name="codeId" />
        <Given label="Checksum" name="checksum" hint="The command “fora deploy” prints both." />
      </>
    ),
  },
}
