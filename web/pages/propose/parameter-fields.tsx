import type { FC } from 'hono/jsx'
import type { BodyRule, ParameterChanges } from '../../../contracts-abi/community.ts'
import { describeParameters, flattenParameters } from '../../../protocol/community/describe-actions.ts'
import { formatDuration } from '../../../protocol/time.ts'
import { Field, Select } from '../../components/forms.tsx'
import { usePage } from '../../page-context.ts'
import { capitalised } from '../../words.ts'

type Name = keyof ParameterChanges
type Value = NonNullable<ParameterChanges[Name]>

const bodyRules: readonly BodyRule[] = [{ at_least: 1 }, { at_least: 2 }, { at_least: 3 }, 'majority', 'unanimous']

const controls: Readonly<Record<Name, 'duration' | 'percent' | readonly Value[]>> = {
  votingPeriod: 'duration',
  delay: 'duration',
  quorum: 'percent',
  parametersThreshold: 'percent',
  rulesThreshold: 'percent',
  electionsThreshold: 'percent',
  changeVote: [true, false],
  enrolment: ['admittors', 'vote', 'open'],
  admittorsDecide: bodyRules,
  enforcersDecide: bodyRules,
  verifyOnChain: [true, false],
  guestReplies: [true, false],
}

const written = (value: Value): string => `${typeof value === 'object' ? value.at_least : value}`

/** Every parameter as it stands. The browser proposes only those that were changed. */
export const ParameterFields: FC = () => {
  const current = flattenParameters(usePage().view.settings.parameters)
  return (
    <div class="columns">
      {(Object.keys(controls) as Name[]).map((name) => {
        const [control, value] = [controls[name], current[name]]
        const words = (of: Value): [string, string] => describeParameters({ [name]: of })[0] ?? ['', '']
        const [label] = words(value)
        if (control === 'duration') return <Field label={label} name={name} value={formatDuration(value as number)} />
        if (control === 'percent') return <Field label={label} name={name} value={`${value}%`} />
        const options = new Map([...control, value].map((option) => [written(option), capitalised(words(option)[1])]))
        return <Select label={label} name={name} value={written(value)} options={[...options]} />
      })}
    </div>
  )
}
