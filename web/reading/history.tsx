import type { FC } from 'hono/jsx'
import type { Change } from '../../contracts-abi/community.ts'
import { formatInstant } from '../../protocol/time.ts'
import { Page } from '../parts/layout.tsx'
import { Pager } from '../parts/pager.tsx'
import { Card } from '../parts/text.tsx'
import { textIn, useScene } from '../scene.ts'
import { trustWords } from './record.tsx'
import { entriesOf, Timeline } from './timeline.tsx'

const decisions: readonly Change['kind'][] = [
  'founded',
  'proposal_decided',
  'officer_appointed',
  'officer_removed',
  'dissolved',
]

export const History: FC = () => {
  const scene = useScene()
  const { url, head, to } = scene
  const everything = textIn(url, 'show') === 'all'
  const { items, next } = entriesOf(scene, everything ? undefined : decisions)
  const toggle = everything ? (
    <a href={to('/history')}>Only decisions</a>
  ) : (
    <a href={to('/history', { show: 'all' })}>Show everything</a>
  )
  const [tone, verdict] = trustWords[head.trust]
  const aside = (
    <>
      <TravelForm />
      <CompareForm />
      <Card id="proof" title="Public record" more={<span class={`badge ${tone}`}>{verdict}</span>}>
        <p class="links">
          <a href={scene.community.urls.document()}>DID document</a>
          <a href={to('/record')}>What this means</a>
        </p>
      </Card>
    </>
  )
  return (
    <Page
      title="History"
      section="history"
      lead="How the community came to be what it is."
      aside={aside}
      action={
        <a class="button on-phones" href="#travel">
          Go back in time
        </a>
      }
    >
      <Card id="log" title={everything ? 'Everything that happened' : 'Decisions'} more={toggle}>
        <Timeline entries={items} />
      </Card>
      <Pager next={next} label="Earlier" />
    </Page>
  )
}

const Moment: FC<{ label: string; name: string; otherwise?: string }> = ({ label, name, otherwise }) => {
  const { view, url, now } = useScene()
  const placeholder = otherwise ?? formatInstant(now).slice(0, 10)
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
  const { to } = useScene()
  return (
    <Card id="travel" title="Go back in time">
      <form class="stack" id="travel-form" action={to('/history/at')}>
        <Moment label="A date, or a height in the record" name="when" />
        {problem && <p class="outcome failed">{problem}</p>}
        <button type="submit">See it as it was</button>
      </form>
    </Card>
  )
}

export const CompareForm: FC<{ problem?: string }> = ({ problem }) => {
  const { to } = useScene()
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
