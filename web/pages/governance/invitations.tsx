import type { FC } from 'hono/jsx'
import { mayInviteAsAdmittor } from '../../../member-client/invitations/held.ts'
import { count } from '../../../protocol/community/describe-actions.ts'
import { invitationStatus, waitingKeys } from '../../../protocol/community/invitations.ts'
import type { InvitationBatch } from '../../../protocol/community/records.ts'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { formatDuration } from '../../../protocol/time.ts'
import type { OwnLink } from '../../browser/panels/invitations.ts'
import { Card, Empty } from '../../components/blocks.tsx'
import { Field, Fold, Panel, ScriptedForm, Submit } from '../../components/forms.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager, paged } from '../../components/pager.tsx'
import { MemberLink } from '../../components/people.tsx'
import { Dated } from '../../components/times.tsx'
import { numberIn, usePage } from '../../page-context.ts'

const batchesAtOnce = 5

export const Invitations: FC = () => {
  const { view, viewer, url, to } = usePage()
  const { items, next } = paged(
    (limit) => view.invitationBatches({ after: numberIn(url, 'after'), limit }),
    ({ id }) => id,
    batchesAtOnce,
  )
  return (
    <Page title="Invitations" section="members" lead="Each link lets one person join, once.">
      {!isUpgraded(view) && (
        <Empty title="Links need the upgraded voting rules">
          <a href={to('/upgrade')}>See what an upgrade would change</a>
        </Empty>
      )}
      {isUpgraded(view) && viewer?.maySpeak && <OwnLinks member={viewer.did} />}
      {items.length > 0 && (
        <Card id="batches" title="Who came by which links">
          <ul class="rows">
            {items.map((batch) => (
              <Batch batch={batch} />
            ))}
          </ul>
          <Pager next={next} label="Earlier links" />
        </Card>
      )}
    </Page>
  )
}

/** The host knows which links stand. Only the browser knows their codes, and whom they are for. */
const OwnLinks: FC<{ member: string }> = ({ member }) => {
  const { jobs, view, viewer, now } = usePage()
  const issued = view
    .invitationBatches({ limit: 100 })
    .filter(({ issuer }) => issuer === member)
    .slice(0, batchesAtOnce)
  const links: OwnLink[] = [
    ...waitingKeys(view, now, member).map((key) => ({ key, status: 'waiting' as const })),
    ...issued.flatMap((batch) =>
      view.invitations(batch.id).map((link) => ({
        key: link.key,
        status: invitationStatus(link, batch, now),
        member: link.usedBy && view.nameOf(link.usedBy),
      })),
    ),
  ]
  const unused = links.filter(({ status }) => status === 'unused').length
  const { delay, stake = 1 } = view.settings.parameters
  const how = mayInviteAsAdmittor(view, member, stake)
    ? `New links come out of your budget of ${count(view.officer('admittor', member)?.budget ?? 0, 'vote')}, and those who use them vote after ${formatDuration(delay)}. For more, the members vote.`
    : 'The members vote on new links, all in one proposal.'
  const form = (
    <ScriptedForm name="invite" id="invite">
      <Field
        label="Names and addresses"
        name="people"
        rows={5}
        optional
        placeholder={'Ada Okafor, ada@example.org\nBen Silva'}
        hint="One person on each line, or cells copied from a spreadsheet. They stay in this browser."
      />
      <label class="field">
        <span>
          A spreadsheet <i>optional</i>
        </span>
        <input type="file" name="list" accept=".xlsx,.csv,.tsv,.txt" />
      </label>
      <Field label="Links without a name" name="count" optional exact hint="How many, to hand out at a meeting." />
      <p class="soft">
        {unused > 0 && 'Names go on your unused links first. '}
        {how}
      </p>
      <Submit>Make the links</Submit>
    </ScriptedForm>
  )
  const mayInvite = viewer?.mayVote || viewer?.holds('admittor')
  return (
    <>
      {mayInvite && (
        <Card id="new-links" title="Invite people">
          <Fold label="Add names, or more links" class="strong" open={links.length === 0}>
            {form}
          </Fold>
        </Card>
      )}
      {links.length > 0 && (
        <Card id="own-links" title="Your links">
          <p class="soft" id="link-count" data-links={JSON.stringify(links)}>
            {links.filter(({ status }) => status === 'used').length} joined, {unused} unused. Whoever has a link can
            take its seat, so give each to one person.
          </p>
          {jobs.notifications.sendMail && unused > 0 && (
            <ScriptedForm name="mailLinks" id="mail-links" class="inline">
              <Submit class="">Email them</Submit>
            </ScriptedForm>
          )}
          <Panel name="invitations" class="stack" />
          <template id="change-link" data-own>
            <ScriptedForm
              name="reissue"
              id="reissue"
              class="inline"
              values={{ key: '' }}
              confirm="The present link will stop working."
            >
              <Submit class="quiet" name="replace" value="yes">
                Replace
              </Submit>
              <Submit class="quiet">Revoke</Submit>
            </ScriptedForm>
          </template>
        </Card>
      )}
    </>
  )
}

const Batch: FC<{ batch: InvitationBatch }> = ({ batch: { id, issuer, size, power, unused, expires, revoked } }) => {
  const { view, viewer, now, to } = usePage()
  const joined = view.invitations(id).flatMap(({ usedBy }) => usedBy ?? [])
  const isOpen = unused > 0 && !revoked && now < expires
  return (
    <li class="stack" id={`batch-${id}`}>
      <p>
        {count(size, 'link')} held by <MemberLink did={issuer} />, each with {count(power, 'vote')}.{' '}
        {isOpen ? (
          <>
            {unused} can still be used, until <Dated at={expires} />.
          </>
        ) : (
          'None can be used any more.'
        )}
      </p>
      <p class="links">
        {joined.map((did) => (
          <MemberLink did={did} />
        ))}
      </p>
      {isOpen && viewer?.mayVote && (
        <a
          href={to('/propose/revoke_invitations', {
            batch: id,
            title: `Revoke the unused links of ${view.nameOf(issuer)}`,
          })}
        >
          Propose to revoke them
        </a>
      )}
    </li>
  )
}
