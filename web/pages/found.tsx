import type { Context } from 'hono'
import { getCookie } from 'hono/cookie'
import type { FC } from 'hono/jsx'
import type { Parameters } from '../../contracts-abi/community.ts'
import { founderBudget, foundingLinksLifetime } from '../../protocol/community/founding.ts'
import { presets } from '../../protocol/community/presets.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { isOnSoloChain } from '../../protocol/solo-chain.ts'
import { formatDuration } from '../../protocol/time.ts'
import { Card } from '../components/blocks.tsx'
import { Field, Fold, Panel, ScriptedForm, Submit } from '../components/forms.tsx'
import { Shell, useAsset } from '../components/layout/shell.tsx'
import { SoloRecord } from '../components/solo-record.tsx'
import { WayBackIn } from '../components/way-back-in.tsx'
import type { PageContext } from '../page-context.ts'
import { respond } from '../respond.tsx'
import { viewerCookieFor } from '../viewer-cookie.ts'

export async function showFounding(c: Context, { host, jobs }: Pick<PageContext, 'host' | 'jobs'>): Promise<Response> {
  const registry = await jobs.founding.registry().catch((error: unknown) => {
    if (!(error instanceof ForaError) || error.code === 'founding_closed') throw error
    // The cause is the operator's to mend, and is in the host's log.
    throw new ForaError(
      'unavailable',
      'not_ready',
      'This host cannot start a community just now. If that lasts, tell whoever runs it.',
    )
  })
  const cookie = viewerCookieFor(host.origin, registry)
  const viewer = getCookie(c, cookie) || undefined
  const needsCode = host.config.founding === 'code'
  return respond(c, <Found {...{ registry, cookie, viewer, needsCode }} name={new URL(host.origin).host} />)
}

interface FoundProps {
  /** The host's. */
  readonly name: string
  readonly registry: Did
  readonly cookie: string
  readonly viewer?: Did
  readonly needsCode: boolean
}

const Found: FC<FoundProps> = ({ name, registry, cookie, viewer, needsCode }) => (
  <Shell
    title="Start a community"
    head={<script type="module" src={useAsset('page.js')} />}
    data={{ 'data-registry': registry, 'data-cookie': cookie, 'data-viewer': viewer, 'data-community': '' }}
  >
    <header id="top" />
    <main id="main" class="wrap narrow">
      <div class="content">
        <a class="back" href="/">
          Communities
        </a>
        <h1>Start a community</h1>
        <p class="lead">It will belong to its members. They can change all of this later, by vote.</p>
        <p class="notice warn" id="host-down" role="status" data-own hidden>
          This host is not answering.
        </p>
        <p class="notice warn without-script">This needs JavaScript, because your keys are made in your browser.</p>
        <Panel name="founding">
          <div hidden>
            <ScriptedForm name="finishFounding" id="finish" class="notice warn stack">
              <p>
                You began to start <b dir="auto" /> here, and it was not finished.
              </p>
              <Submit>Finish it</Submit>
            </ScriptedForm>
          </div>
        </Panel>
        <ScriptedForm name="found" id="found">
          <Card title="What is it?">
            {needsCode && <Field label="Code" name="code" hint={`From whoever runs ${name}.`} exact />}
            <Field label="Name" name="name" maxlength={100} placeholder="Elm Street Neighbours" />
            <Field label="What it is for" name="summary" rows={2} maxlength={1000} optional />
            <Field label="Rules" name="rules" rows={3} hint="One on each line." optional />
          </Card>
          <Decisions />
          <Card title="Who is in it?">
            <Field
              label="Your name here"
              name="handle"
              hint="Short, in letters from a to z, digits and _. It cannot be changed later."
              exact
            />
            <Field
              label="How many people will you invite?"
              name="people"
              value={20}
              inputmode="numeric"
              hint={`Up to ${limits.foundingInvitations.value}. Each gets a link that works once, within ${formatDuration(foundingLinksLifetime)}, and brings one vote, like yours. Make enough: more links will need the members’ consent.`}
            />
          </Card>
          {viewer === undefined && <WayBackIn />}
          {isOnSoloChain(registry) && <SoloRecord keeper={name} />}
          <p class="notice">
            The community, who belongs to it and how each member votes are <b>public, for good</b>. Posts are public
            too.
          </p>
          <Submit>Start the community</Submit>
        </ScriptedForm>
      </div>
    </main>
  </Shell>
)

const choices: Readonly<Record<keyof typeof presets, readonly [title: string, meaning: string]>> = {
  'co-op': [
    'A group of equals',
    'For a street, a club or a co-op. Anyone who comes without an invitation needs a vote of the members to join.',
  ],
  forum: [
    'An open forum',
    `For a public interest. Anyone can join and post at once, but without a vote. You can give a vote to up to ${founderBudget} of them, and others can be elected to. Few need to take part, so a few can decide.`,
  ],
}

function describeVotes({ votingPeriod, quorum, thresholds }: Parameters): string {
  const passes = `A proposal passes with more yes than no, if those who say yes or abstain hold at least ${quorum}% of all votes.`
  return `${passes} Voting lasts up to ${formatDuration(votingPeriod)}. Changing how you decide takes over ${thresholds.parameters}% in favour.`
}

const Decisions: FC = () => (
  <Card title="How will you decide?">
    {(['co-op', 'forum'] as const).map((preset, index) => (
      <label class="check preset">
        <input type="radio" name="preset" value={preset} checked={index === 0} />
        <span>
          <b>{choices[preset][0]}</b>
          <small>{choices[preset][1]}</small>
          <small>{describeVotes(presets[preset].parameters)}</small>
        </span>
      </label>
    ))}
    <p class="soft">
      Either way, you begin as the one who can remove posts and ban. The members can overrule you, or choose someone
      else.
    </p>
    <Fold label="Fine-tune the times and the address">
      <div class="stack">
        <Field label="Time to vote" name="votingPeriod" placeholder="3 days" optional exact />
        <Field
          label="Waiting time"
          name="delay"
          placeholder="14 days"
          hint="Before a vote is given or taken without the members’ broad consent, so that they can object. Longer than the time to vote."
          optional
          exact
        />
        <Field
          label="Short name"
          name="address"
          hint="For its address. Without one, it is made from the name."
          optional
          exact
        />
      </div>
    </Fold>
  </Card>
)
