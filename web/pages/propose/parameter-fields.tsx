import type { FC } from 'hono/jsx'
import type { BodyRule, ParameterChanges, Share } from '../../../contracts-abi/community.ts'
import { describeParameters, flattenParameters } from '../../../protocol/community/describe-actions.ts'
import { laterParameters } from '../../../protocol/community/prepare.ts'
import { formatShare } from '../../../protocol/community/share.ts'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { guestThreadsOf } from '../../../protocol/objects/guests.ts'
import { formatDuration } from '../../../protocol/time.ts'
import { Field, Select } from '../../components/forms.tsx'
import { usePage } from '../../page-context.ts'
import { capitalised } from '../../words.ts'

type Name = keyof ParameterChanges
type Value = NonNullable<ParameterChanges[Name]>

const bodyRules: readonly BodyRule[] = [{ at_least: 1 }, { at_least: 2 }, { at_least: 3 }, 'majority', 'unanimous']

const controls: Readonly<Record<Name, 'duration' | 'share' | 'number' | readonly Value[]>> = {
  votingPeriod: 'duration',
  delay: 'duration',
  quorum: 'share',
  parametersThreshold: 'share',
  rulesThreshold: 'share',
  electionsThreshold: 'share',
  changeVote: [true, false],
  closeEarly: [true, false],
  stake: 'number',
  dormancy: 'duration',
  enrolment: ['admittors', 'vote', 'open'],
  admittorsDecide: bodyRules,
  enforcersDecide: bodyRules,
  verifyOnChain: [true, false],
  guestReplies: [true, false],
  guestThreads: ['closed', 'held', 'open'],
}

const written = (value: Value): string => `${typeof value === 'object' ? value.at_least : value}`

/** Every parameter as it stands. The browser proposes only those that were changed. */
export const ParameterFields: FC = () => {
  const { view } = usePage()
  const { parameters } = view.settings
  const current = {
    ...flattenParameters(parameters),
    closeEarly: parameters.closeEarly ?? !parameters.changeVote,
    guestThreads: guestThreadsOf(view),
  }
  const names = (Object.keys(controls) as Name[]).filter((name) => isUpgraded(view) || !laterParameters.includes(name))
  return (
    <div class="columns">
      {names.map((name) => {
        const [control, value] = [controls[name], current[name] as Value]
        const words = (of: Value): [string, string] => describeParameters({ [name]: of })[0] ?? ['', '']
        const [label] = words(value)
        if (control === 'duration') return <Field label={label} name={name} value={formatDuration(value as number)} />
        if (control === 'share') return <Field label={label} name={name} value={formatShare(value as Share)} />
        if (control === 'number') return <Field label={label} name={name} value={`${value}`} />
        const options = new Map([...control, value].map((option) => [written(option), capitalised(words(option)[1])]))
        return <Select label={label} name={name} value={written(value)} options={[...options]} />
      })}
    </div>
  )
}
