import type { FC } from 'hono/jsx'
import type { Change } from '../../../contracts-abi/community.ts'
import { Card } from '../../components/blocks.tsx'
import { trustWords } from '../../components/governance/trust.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager } from '../../components/pager.tsx'
import { textIn, usePage } from '../../page-context.ts'
import { CompareForm, TravelForm } from './moment-forms.tsx'
import { entriesOf, Timeline } from './timeline.tsx'

const decisions: readonly Change['kind'][] = [
  'founded',
  'proposal_decided',
  'called_off',
  'notice_ended',
  'officer_appointed',
  'officer_removed',
  'dissolved',
]

export const History: FC = () => {
  const page = usePage()
  const { url, head, to } = page
  const everything = textIn(url, 'show') === 'all'
  const { items, next } = entriesOf(page, everything ? undefined : decisions)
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
          <a href={page.community.urls.document()}>DID document</a>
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
