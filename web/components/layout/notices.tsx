import type { FC } from 'hono/jsx'
import { pendingSeatMove } from '../../../protocol/community/seats.ts'
import { healthOfLog } from '../../../relay/operations/health.ts'
import { usePage } from '../../page-context.ts'
import { ScriptedForm, Submit } from '../forms.tsx'
import { Dated, When } from '../times.tsx'

export const Notices: FC = () => {
  const { host, community, view, viewer, head, past, now, url, to } = usePage()
  const status = host.watcher.statusOf(community.did)
  const health = status && healthOfLog(host, status)
  const isCutOff = health !== undefined && (health.status !== 'ok' || health.failure !== undefined)
  const lapsedHandle =
    viewer && !viewer.member && !view.application(viewer.did) && view.records.get('applicant', viewer.did)
  const seatMove = viewer?.member && past === undefined && pendingSeatMove(view, viewer.did)
  return (
    <div class="notices" id="notices">
      <p class="notice warn" id="host-down" role="status" data-own hidden>
        This host is not answering, so the page may be out of date. What you send goes through the community’s other
        hosts.{' '}
        {view.settings.seedHosts
          .filter((origin) => origin !== host.origin)
          .map((origin) => (
            <>
              <a href={`${origin}/go/${community.did}`}>Carry on at {new URL(origin).host}</a>{' '}
            </>
          ))}
      </p>
      {isCutOff && (
        <p class="notice warn">
          This host has lost touch with the network that records votes; it last had news <When at={head.time} />. You
          can read and post, but votes and decisions may have to wait. <a href={to('/hosts')}>Try another host</a>
        </p>
      )}
      {past !== undefined && (
        <p class="notice warn">
          You are looking at the community as it was on <Dated at={now} />.{' '}
          <a href={url.pathname.includes('/history/') ? to('/history') : url.pathname}>Return to today</a>
        </p>
      )}
      {view.summary.dissolved && (
        <p class="notice">
          The members dissolved this community on <Dated at={view.summary.dissolved.time} />. It can still be read.
        </p>
      )}
      {!view.summary.dissolved &&
        view.notices({ limit: 3 }).map(({ id, title, decision }) => (
          <p class="notice warn">
            <a href={to(`/proposals/${id}`)} dir="auto">
              {title}
            </a>{' '}
            has passed. It takes effect on <Dated at={decision?.noticeUntil ?? now} />, unless the members call it off.
          </p>
        ))}
      {seatMove && (
        <ScriptedForm name="keepSeat" id="keep-seat" class="notice warn stack">
          <p>
            Someone has said that they are you and have lost this account. Your name and votes move to them on{' '}
            <Dated at={seatMove.validFrom} />.
          </p>
          <Submit class="">That was not me: keep my seat</Submit>
        </ScriptedForm>
      )}
      {viewer && view.application(viewer.did) && (
        <p class="notice">
          <a href={to('/join')}>Your request to join</a> is waiting for a decision. This page updates by itself when
          there is one.
        </p>
      )}
      {lapsedHandle && !url.pathname.endsWith('/join') && (
        <p class="notice">
          Your request to join was declined or withdrawn. <a href={to('/join', { handle: lapsedHandle })}>Ask again</a>
        </p>
      )}
      {viewer?.member?.status === 'banned' && (
        <p class="notice warn">
          You are banned: {view.ban('member', viewer.did)?.reason}.{' '}
          {viewer.mayVote && (
            <a href={to('/propose/unban', { target: viewer.member.handle })}>
              You can still ask the members to lift it.
            </a>
          )}
        </p>
      )}
      {viewer && (
        <p class="notice without-script">Taking part needs JavaScript, because your browser signs what you send.</p>
      )}
    </div>
  )
}
