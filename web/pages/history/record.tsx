import type { FC } from 'hono/jsx'
import { isOnSoloChain, soloChainPath } from '../../../protocol/solo-chain.ts'
import { Card, Copyable, Facts } from '../../components/blocks.tsx'
import { trustWords } from '../../components/governance/trust.tsx'
import { Page } from '../../components/layout/page.tsx'
import { SoloRecord } from '../../components/solo-record.tsx'
import { Dated } from '../../components/times.tsx'
import { usePage } from '../../page-context.ts'

export const RecordPage: FC = () => {
  const { host, community, view, head, past } = usePage()
  const isSolo = isOnSoloChain(community.did)
  const node =
    host.soloChain && community.did.includes(`:${host.soloChain}:`) ? ` --rpc ${host.origin}${soloChainPath}` : ''
  const [tone, verdict, meaning] = trustWords[head.trust]
  return (
    <Page
      title="Public record"
      section="history"
      lead={
        isSolo
          ? 'Every decision is kept in a record that anyone can read and copy.'
          : 'Every decision is kept on a public network, where anyone can check it without trusting this host.'
      }
    >
      {isSolo && <SoloRecord />}
      <Card id="proof" title="Is it proved?" more={<span class={`badge ${tone}`}>{verdict}</span>}>
        <p>{meaning}</p>
        <Facts
          rows={[
            [
              'Founded',
              <>
                <Dated at={view.summary.founded.time} />, at height {view.summary.founded.height}
              </>,
            ],
            [
              'Read up to',
              <>
                <Dated at={head.time} />, at height {head.height}
              </>,
            ],
          ]}
        />
        <p class="soft">To check for yourself, with Fora installed:</p>
        <Copyable text={`fora verify ${community.did}${node}`} label="the command" />
      </Card>
      <Card title="The community’s document">
        <p>
          It lists the members, officers, rules, hosts and decisions, and is the same at every host. Its name is a DID:
        </p>
        <Copyable text={community.did} label="the DID" />
        <p>
          <a class="button" href={community.urls.document(past)}>
            Open the DID document
          </a>
        </p>
      </Card>
    </Page>
  )
}
