import { escapeUTF8 } from 'entities'
import { publicAddress } from '../../../protocol/activitystreams/ids.ts'
import { describeAction, describeTally } from '../../../protocol/community/describe-actions.ts'
import { describeStatus, describeTerms } from '../../../protocol/community/describe-proposal.ts'
import type { Proposal } from '../../../protocol/community/records.ts'
import type { Block, LogEntry } from '../../../protocol/log.ts'
import { proposalPostId } from '../../../protocol/objects/ids.ts'
import { formatInstant } from '../../../protocol/time.ts'
import { renderMarkdown } from '../../posts/reading/markdown.ts'
import type { Community } from '../../watcher/communities.ts'
import { interactionPolicy, type Note, withTitle } from './builders.ts'
import { threadProperties } from './thread-urls.ts'

/** The log entries that become posts. */
export const postedKinds: readonly string[] = ['proposal_opened', 'proposal_decided']

const link = (href: string, text: string): string => `<a href="${escapeUTF8(href)}">${text}</a>`

export function noteOfEntry(community: Community, { change }: LogEntry): Note | undefined {
  if (!postedKinds.includes(change.kind)) return undefined
  const { proposal } = change as unknown as { proposal: number }
  return (change.kind === 'proposal_opened' ? proposalNote : decisionNote)(community, proposal)
}

export function proposalNote(community: Community, id: number): Note | undefined {
  const proposal = community.view().proposal(id)
  if (proposal === undefined) return undefined
  const { title, text, proposer, opened, closesAt, totalPower } = proposal
  const url = community.urls.proposal(id)
  const name = escapeUTF8(community.view(opened.height).nameOf(proposer))
  const closes = formatInstant(closesAt)
    .replace('T', ' ')
    .replace(/:\d\dZ$/, ' UTC')
  const html = [
    renderMarkdown(text),
    listActions(community, proposal),
    `<p>Opened by ${name} at height ${opened.height}. It closes by ${closes}, and needs ${describeTerms(proposal)}.</p>`,
    `<p>${link(url, 'Members vote here')}. Likes and replies are not votes.</p>`,
  ]
  const note = governanceNote(community, url, proposal, opened, `Proposal ${id}: ${title}`, html)
  return { ...note, replies: `${url}/replies`, totalPower }
}

export function decisionNote(community: Community, id: number): Note | undefined {
  const proposal = community.view().proposal(id)
  if (proposal?.decision === undefined) return undefined
  const { title, text, tally, totalPower, decision } = proposal
  const { outcome, reason, height } = decision
  const { urls, log } = community
  const receipt = log.complete?.trust === 'trusted-node' ? undefined : urls.receipt(id)
  const links = [
    link(urls.proposal(id), 'The proposal'),
    link(urls.document(height), `The community's document at height ${height}`),
    ...(receipt === undefined ? [] : [link(receipt, 'A receipt that proves it')]),
  ]
  const html = [
    renderMarkdown(text),
    listActions(community, proposal),
    `<p>${describeTally(tally)}, of ${totalPower} in all. Decided at height ${height}.</p>`,
    reason ? `<p>${outcome === 'failed' ? 'It could not apply' : 'Why'}: ${escapeUTF8(reason)}.</p>` : '',
    `<p>${links.join('<br>')}</p>`,
  ]
  const heading = `Proposal ${id} ${describeStatus(proposal, decision.time)}: ${title}`
  const note = governanceNote(community, urls.decision(id), proposal, decision, heading, html)
  return { ...note, outcome, reason: reason || undefined, tally, totalPower, receipt }
}

/** A decision is no reply, or Lemmy would bury it under the proposal, but the two share one thread. */
function governanceNote(
  community: Community,
  id: string,
  proposal: Proposal,
  at: Block,
  title: string,
  html: string[],
): Note {
  const { group, service, document } = community.urls
  return {
    id,
    type: 'Note',
    url: id,
    attributedTo: service,
    published: formatInstant(at.time),
    to: [publicAddress],
    cc: [group, `${service}/followers`],
    title,
    content: withTitle(title, html.join('')),
    mediaType: 'text/html',
    interactionPolicy,
    ...threadProperties(community, proposalPostId(proposal.id)),
    proposal: proposal.id,
    blockHeight: at.height,
    documentVersion: document(at.height),
  }
}

/** Told as things stood before the proposal opened, so that the post never changes. */
function listActions(community: Community, { actions, opened }: Proposal): string {
  if (actions.length === 0) return ''
  const view = community.view(opened.height)
  const { settings } = community.view(Math.max(view.summary.founded.height, opened.height - 1))
  return `<ul>${actions.map((action) => `<li>${escapeUTF8(describeAction(action, view, settings))}</li>`).join('')}</ul>`
}
