import type { FC } from 'hono/jsx'
import { formatInstant } from '../../../protocol/time.ts'
import { Card } from '../../components/blocks.tsx'
import { textIn, usePage } from '../../page-context.ts'

const Moment: FC<{ label: string; name: string; otherwise?: string }> = ({ label, name, otherwise }) => {
  const { view, url, now } = usePage()
  const placeholder = otherwise ?? `Such as ${formatInstant(now).slice(0, 10)}`
  return (
    <label class="field">
      <span>{label}</span>
      <input
        name={name}
        value={textIn(url, name)}
        required={!otherwise}
        placeholder={placeholder}
        list={`moments-${name}`}
        autocomplete="off"
      />
      <datalist id={`moments-${name}`}>
        {view
          .proposals({ limit: 10 })
          .map(({ title, decision }) => decision && <option value={decision.height}>After “{title}”</option>)}
      </datalist>
    </label>
  )
}

export const TravelForm: FC<{ problem?: string }> = ({ problem }) => {
  const { to } = usePage()
  return (
    <Card id="travel" title="Go back in time">
      <form class="stack" id="travel-form" action={to('/history/at')}>
        <Moment label="A date, or a height" name="when" />
        <p class="soft">A height is the number of a moment in the public record.</p>
        {problem && <p class="outcome failed">{problem}</p>}
        <button type="submit">See it as it was</button>
      </form>
    </Card>
  )
}

export const CompareForm: FC<{ problem?: string }> = ({ problem }) => {
  const { to } = usePage()
  return (
    <Card id="compare" title="Compare two moments">
      <form class="stack" id="compare-form" action={to('/history/compare')}>
        <div class="row">
          <Moment label="From" name="from" otherwise="The founding" />
          <Moment label="To" name="to" otherwise="Today" />
        </div>
        {problem && <p class="outcome failed">{problem}</p>}
        <button type="submit">Compare</button>
      </form>
    </Card>
  )
}
