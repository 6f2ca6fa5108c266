import type { FC } from 'hono/jsx'
import { isOnSoloChain } from '../../protocol/solo-chain.ts'
import { Card } from '../components/blocks.tsx'
import { HostList } from '../components/governance/host-list.tsx'
import { Page } from '../components/layout/page.tsx'
import { SoloRecord } from '../components/solo-record.tsx'
import { usePage } from '../page-context.ts'

export const Hosts: FC = () => {
  const { host, community, viewer, to } = usePage()
  const isSolo = isOnSoloChain(community.did)
  const propose = viewer?.mayVote && <a href={to('/propose/set_seed_hosts')}>Propose new hosts</a>
  return (
    <Page title="Hosts" section="about" lead="A community can live on several servers at once. None of them owns it.">
      <Card id="hosts" title="Where it lives" more={propose}>
        <HostList />
        {host.config.contact && (
          <p class="soft">
            This host’s operator: <a href={`mailto:${host.config.contact}`}>{host.config.contact}</a>
          </p>
        )}
      </Card>
      {isSolo && <SoloRecord />}
      <Card title={isSolo ? 'What any other host cannot do' : 'What a host cannot do'}>
        <ul class="points">
          <li>
            <b>It cannot forge.</b> Members sign their posts and votes on their own devices.
          </li>
          <li>
            <b>It cannot overrule.</b>{' '}
            {isSolo ? 'It only copies the record.' : 'Votes are counted on a public network that no host controls.'}
          </li>
          <li>
            <b>It cannot keep you.</b> You can <a href={to('/leave')}>move to another host</a>, alone or all together.
          </li>
        </ul>
        <p class="soft">
          A host does supply the pages that you use here, so sign in only at hosts that you trust. If one lets you down,
          remove that browser from your account elsewhere.
        </p>
      </Card>
    </Page>
  )
}
