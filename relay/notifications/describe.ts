// Notifications are put into words when they are read or sent, so that none outlives what was erased or hidden.

import type { Change } from '../../contracts-abi/community.ts'
import { describeAction, describeEffect, describeTally } from '../../protocol/community/describe-actions.ts'
import { describeEntry } from '../../protocol/community/describe-log.ts'
import { describeStatus } from '../../protocol/community/describe-proposal.ts'
import type { Proposal } from '../../protocol/community/records.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import { forFeeds } from '../../protocol/community/withheld.ts'
import { excerpt } from '../../protocol/excerpt.ts'
import type { Notification, NotificationKind } from '../../protocol/notifications.ts'
import { formatDuration, type Instant, instantOf } from '../../protocol/time.ts'
import { findRow } from '../posts/indexing/post-index.ts'
import { plainText } from '../posts/reading/plain-text.ts'
import { presentAuthor, presentPost } from '../posts/reading/present.ts'
import type { Scope } from '../posts/storage/store.ts'
import type { NotificationRow } from './storage/list.ts'

interface Words {
  readonly text: string
  readonly detail?: string
  /** Under the community's address. */
  readonly path: string
  /** Nothing is left to do about it, so it is not worth sending. */
  readonly isOver?: boolean
}

type Describe = (scope: Scope, row: NotificationRow, now: number) => Words | undefined

export interface Described extends Notification {
  readonly isOver: boolean
}

const aboutVote =
  (lead: string): Describe =>
  (scope, { subject, member }, now) => {
    const { view, authors } = scope
    const proposal = view.proposal(Number(subject)) as Proposal
    const left = proposal.decision === undefined ? proposal.closesAt - instantOf(now) : 0
    const hasVoted = view.ballot(proposal.id, authors.get(member).name) !== undefined
    return {
      text: `${lead}: ${forFeeds(proposal, view).title}`,
      detail:
        left <= 0 ? 'Voting has ended.' : hasVoted ? 'You have voted.' : `${formatDuration(left, 2)} left to vote.`,
      path: `/proposals/${subject}`,
      isOver: left <= 0 || hasVoted,
    }
  }

const aboutDecision: Describe = (scope, { subject }) => {
  const proposal = scope.view.proposal(Number(subject)) as Proposal
  const outcome = proposal.decision?.outcome ?? 'decided'
  const lead = outcome === 'failed' ? 'Passed, but could not apply' : outcome.replace(/^./, (c) => c.toUpperCase())
  return {
    text: `${lead}: ${forFeeds(proposal, scope.view).title}`,
    detail: describeTally(proposal.tally),
    path: `/proposals/${subject}`,
  }
}

function aboutNotice(view: CommunityView, id: number, now: Instant): Words {
  const proposal = forFeeds(view.proposal(id) as Proposal, view)
  const changes = proposal.actions.map((action) => describeAction(action, view))
  const isWaiting = proposal.decision?.enactment === undefined
  return {
    text: `${isWaiting ? 'Last chance to call off' : 'Was on notice'}: ${proposal.title}`,
    detail: `It ${describeStatus(proposal, now)}. ${changes.join('; ')}`,
    path: `/proposals/${id}`,
    isOver: !isWaiting,
  }
}

const aboutEntry =
  (path: string): Describe =>
  ({ community, view }, { subject }, now) => {
    const [entry] = community.log.entries({ after: Number(subject) - 1, limit: 1 })
    if (entry === undefined) return undefined
    const change = entry.change as Change
    const words = { text: describeEntry(entry, view), path }
    if (change.kind === 'proposal_decided') return aboutNotice(view, change.proposal, instantOf(now))
    if (change.kind === 'change_scheduled') {
      const [effect, left] = [
        describeEffect(change.effect, view.nameOf(change.member)),
        change.validFrom - instantOf(now),
      ]
      const detail = left > 0 ? `It takes effect in ${formatDuration(left, 2)}.` : undefined
      return { text: `A change to your vote: ${effect}`, detail, path: '/pending' }
    }
    if (change.kind === 'motion_supported') {
      return { ...words, isOver: view.records.get('motion', change.motion) === undefined }
    }
    if ((change.kind === 'banned' || change.kind === 'unbanned') && change.of === 'post') {
      const text = change.kind === 'banned' ? `Your post was removed: ${change.reason}` : 'Your post was restored'
      return { text, path: `/posts/${change.target}` }
    }
    return 'proposal' in change && change.proposal != null ? { ...words, path: `/proposals/${change.proposal}` } : words
  }

const aboutPost =
  (sentence: (handle: string, parent: string) => string): Describe =>
  (scope, { subject }) => {
    const row = findRow(scope, subject)
    const { content } = row ? presentPost(scope, row) : {}
    if (content === undefined) return undefined
    return {
      text: sentence(content.author.handle, row?.parent ?? ''),
      detail: content.warning ? `Content warning: ${content.warning}` : content.title || plainText(content, 200),
      path: `/posts/${subject}/place`,
    }
  }

const describers: Readonly<Record<NotificationKind, Describe>> = {
  vote_opened: aboutVote('A vote is open'),
  vote_closing: aboutVote('A vote closes soon'),
  vote_decided: aboutDecision,
  irreversible: aboutEntry('/history'),
  standing: aboutEntry('/account'),
  keys: () => ({
    text: 'The devices or keys of your account have changed',
    detail: 'If that was not you, check your devices now.',
    path: '/account',
  }),
  reply: aboutPost((handle, parent) =>
    parent.startsWith('proposal-') ? `${handle} commented on your proposal` : `${handle} replied to you`,
  ),
  mention: aboutPost((handle) => `${handle} mentioned you`),
  message: (scope, { actor }) => ({
    text: `${presentAuthor(scope, actor as number).handle} sent you a message`,
    path: '/messages',
  }),
  application: ({ view }, { subject }) => ({
    text: `${view.nameOf(subject)} asked to join`,
    path: '/queue',
    isOver: view.application(subject) === undefined,
  }),
  motion: aboutEntry('/queue#motions'),
  // Neither the reporter nor the reason, which mail would carry past the enforcers.
  report: (scope, { subject }) => {
    const row = findRow(scope, subject)
    return row && { text: `A post by ${presentAuthor(scope, row.author).handle} was reported`, path: '/queue#reports' }
  },
  // Without its words, which nobody has let in.
  held: (scope, { subject }) => {
    const row = findRow(scope, subject)
    const isOver = row && presentPost(scope, row).awaiting === undefined
    return (
      row && {
        text: `A thread by ${presentAuthor(scope, row.author).handle} waits to be let in`,
        path: '/queue#held',
        isOver,
      }
    )
  },
}

/** Undefined when what it points to is no longer shown. */
export function describeNotification(scope: Scope, row: NotificationRow, now: number): Described | undefined {
  const words = describers[row.kind](scope, row, now)
  if (words === undefined) return undefined
  const { id, kind, time, unread } = row
  const { text, detail, path, isOver = false } = words
  return {
    id,
    kind,
    time,
    unread: unread === 1,
    text: excerpt(text, 300),
    detail: detail ? excerpt(detail, 300) : undefined,
    url: scope.community.urls.group + path,
    isOver,
  }
}
