import type { FC } from 'hono/jsx'
import { describeMeasure, listOf } from '../../../protocol/community/describe-actions.ts'
import type { Application, Motion } from '../../../protocol/community/records.ts'
import { Card } from '../../components/blocks.tsx'
import { Check, Fold, Panel, ScriptedForm, Submit } from '../../components/forms.tsx'
import { Described } from '../../components/governance/described.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager, paged } from '../../components/pager.tsx'
import { Avatar } from '../../components/people.tsx'
import { HeldThreads } from '../../components/posts/held-threads.tsx'
import { RemoveForm } from '../../components/posts/removal.tsx'
import { When } from '../../components/times.tsx'
import { textIn, usePage } from '../../page-context.ts'

export const Queue: FC = () => {
  const { view, viewer, url, now } = usePage()
  const requests = paged(
    (limit) => view.applications({ after: textIn(url, 'after'), limit }),
    ({ did }) => did,
  )
  const motions = paged(
    () => view.motions(now).filter(({ id }) => id > (textIn(url, 'motions') ?? '')),
    ({ id }) => id,
  )
  return (
    <Page title="Waiting for a decision" section="members">
      <Card id="requests" title="Requests to join">
        {requests.items.length === 0 && <p class="soft">Nobody is waiting.</p>}
        <ul class="rows">
          {requests.items.map((application) => (
            <Request application={application} />
          ))}
        </ul>
        <Pager next={requests.next} label="More requests" />
        {viewer?.mayVote && <AdmitTogether requests={requests.items.filter(({ seat }) => seat === undefined)} />}
      </Card>
      <Card id="motions" title="Waiting for another officer">
        {motions.items.length === 0 && <p class="soft">Nothing is waiting.</p>}
        <ul class="rows">
          {motions.items.map((motion) => (
            <MotionRow motion={motion} />
          ))}
        </ul>
        <Pager next={motions.next} name="motions" label="More decisions" />
      </Card>
      {viewer?.holds('enforcer') && <HeldThreads />}
      {viewer?.holds('enforcer') && (
        <Card id="reports" title="Reports">
          <Panel name="reports" class="stack">
            <p class="soft">Fetching reports…</p>
          </Panel>
          <template id="remove-post" data-own>
            <RemoveForm post="" label="Remove the post" />
          </template>
        </Card>
      )}
    </Page>
  )
}

/** The most that one proposal holds. */
const mostActions = 20

const AdmitTogether: FC<{ requests: readonly Application[] }> = ({ requests }) =>
  requests.length < 2 ? null : (
    <Fold label="Put several to one vote" class="strong">
      <ScriptedForm name="admitTogether" id="admit-together">
        {requests.slice(0, mostActions).map(({ did, handle }) => (
          <Check name="request" value={JSON.stringify({ member: did, handle })} checked>
            {handle}
          </Check>
        ))}
        <Submit>Open the vote</Submit>
      </ScriptedForm>
    </Fold>
  )

const Request: FC<{ application: Application }> = ({ application: { did, handle, note, at, seat } }) => {
  const { view, viewer, to } = usePage()
  const budget = viewer && view.officer('admittor', viewer.did)?.budget
  const decides = seat === undefined && viewer?.holds('admittor') && view.settings.parameters.enrolment !== 'vote'
  return (
    <li class="stack" id={`request-${did}`}>
      <div class="member-row">
        <Avatar name={handle} />
        <div>
          <p class="meta">
            <span class="name">{handle}</span>{' '}
            <span>
              {seat ? 'says they lost their account, and asked for its seat' : 'asked'} <When at={at.time} />
            </span>
          </p>
          {note && <p dir="auto">{note}</p>}
        </div>
      </div>
      <div class="post-actions roomy">
        {decides && (
          <>
            <ScriptedForm name="support" id={`admit-${did}`} class="inline" values={{ measure: 'admit', member: did }}>
              {budget ? (
                <Submit name="power" value="1">
                  Admit with a vote
                </Submit>
              ) : null}
              <Submit class="" name="power" value="0">
                Admit without a vote
              </Submit>
            </ScriptedForm>
            <ScriptedForm
              name="support"
              id={`decline-${did}`}
              class="inline"
              values={{ measure: 'decline', member: did }}
            >
              <Submit class="quiet">Decline</Submit>
            </ScriptedForm>
          </>
        )}
        {viewer?.mayVote && (
          <a
            class={decides ? 'quiet' : 'button'}
            href={to(seat ? '/propose/move_seat' : '/propose/admit', {
              member: did,
              title: seat ? `Give ${handle} their seat back` : `Admit ${handle}`,
            })}
          >
            Put it to a vote
          </a>
        )}
      </div>
    </li>
  )
}

const MotionRow: FC<{ motion: Motion }> = ({ motion }) => {
  const { id, measure, officers, needed, expires } = motion
  const { view, viewer } = usePage()
  const [fields] = Object.values(measure)
  return (
    <li class="member-row" id={`motion-${id}`}>
      <div>
        <p class="name" dir="auto">
          <Described words={describeMeasure(measure, view)} fields={fields} />
        </p>
        <p class="soft">
          {listOf(officers.map((did) => view.nameOf(did)))} agreed; it takes {needed}. Lapses <When at={expires} />.
        </p>
      </div>
      {viewer?.maySupport(motion) && (
        <ScriptedForm name="agree" id={`agree-${id}`} class="inline" values={{ measure: JSON.stringify(measure) }}>
          <Submit>Agree</Submit>
        </ScriptedForm>
      )}
    </li>
  )
}
