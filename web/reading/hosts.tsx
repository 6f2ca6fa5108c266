import type { FC } from 'hono/jsx'
import { Page } from '../parts/layout.tsx'
import { Card } from '../parts/text.tsx'
import { useScene } from '../scene.ts'

export const HostList: FC = () => {
  const { host, community, view } = useScene()
  const { seedHosts } = view.settings
  return (
    <ul class="rows">
      {[...new Set([...seedHosts, host.origin])].map((origin) => (
        <li class="member-row">
          <div>
            <p class="name">{new URL(origin).host}</p>
            <p class="soft">
              {seedHosts.includes(origin) ? 'Chosen by the members' : 'Not on the members’ list, and just as valid'}
            </p>
          </div>
          {origin === host.origin ? (
            <span class="badge accent">You are here</span>
          ) : (
            <a class="button" href={`${origin}/go/${community.did}`} aria-label={`Open at ${new URL(origin).host}`}>
              Open there
            </a>
          )}
        </li>
      ))}
    </ul>
  )
}

export const Hosts: FC = () => {
  const { viewer, to } = useScene()
  const propose = viewer?.mayVote && <a href={to('/propose/set_seed_hosts')}>Propose new hosts</a>
  return (
    <Page
      title="Hosts"
      section="about"
      lead="The same community lives on several servers at once. None of them owns it."
    >
      <Card id="hosts" title="Where it lives" more={propose}>
        <HostList />
      </Card>
      <Card title="What a host cannot do">
        <ul class="points">
          <li>
            <b>It cannot forge.</b> Members sign their posts and votes on their own devices.
          </li>
          <li>
            <b>It cannot overrule.</b> Votes are counted on a public network that no host controls.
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
