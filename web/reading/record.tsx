import type { FC } from 'hono/jsx'
import type { Trust } from '../../protocol/log.ts'
import { Page } from '../parts/layout.tsx'
import { Card, Copyable, Dated, Facts } from '../parts/text.tsx'
import { useScene } from '../scene.ts'

export const trustWords: Readonly<Record<Trust, readonly [tone: string, verdict: string, meaning: string]>> = {
  proved: [
    'good',
    'Proved',
    'This host has checked the whole history against the signatures of the network’s validators.',
  ],
  'first-use': [
    'open',
    'Proved since first contact',
    'This host checks the history against the validators that it met when it first connected, and took those on trust.',
  ],
  'trusted-node': [
    '',
    'Not proved',
    'This host has checked that the history is unbroken, but takes the word of the server it reads it from.',
  ],
  'trusted-host': ['', 'Not proved', 'This host takes the word of another host.'],
}

export const RecordPage: FC = () => {
  const { community, view, head, past } = useScene()
  const [tone, verdict, meaning] = trustWords[head.trust]
  return (
    <Page
      title="Public record"
      section="history"
      lead="Every decision is kept on a public network, where anyone can check it without trusting this host."
    >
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
        <Copyable text={`fora verify ${community.did}`} label="the command" />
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
