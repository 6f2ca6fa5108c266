import { escapeUTF8 } from 'entities'
import { publicAddress } from '../../../protocol/activitystreams/ids.ts'
import { describeAction, describeTally } from '../../../protocol/community/describe-actions.ts'
import {
  describeStatus,
  describeTerms,
  settingsMet,
  settingsShown,
} from '../../../protocol/community/describe-proposal.ts'
import { withNames } from '../../../protocol/community/describe-refusal.ts'
import type { Proposal, Settings } from '../../../protocol/community/records.ts'
import { forFeeds } from '../../../protocol/community/withheld.ts'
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

function publicProposal(community: Community, id: number): Proposal | undefined {
  const proposal = community.view().proposal(id)
  return proposal && forFeeds(proposal, community.view())
}

export function proposalNote(community: Community, id: number): Note | undefined {
  const proposal = publicProposal(community, id)
  if (proposal === undefined) return undefined
  const { title, text, proposer, opened, closesAt, totalPower } = proposal
  const url = community.urls.proposal(id)
  const name = escapeUTF8(community.view(opened.height).nameOf(proposer))
  const closes = formatInstant(closesAt)
    .replace('T', ' ')
    .replace(/:\d\dZ$/, ' UTC')
  const html = [
    renderMarkdown(text),
    listActions(community, proposal, settingsShown(community, proposal)),
    `<p>Opened by ${name} at height ${opened.height}. It closes by ${closes}, and needs ${describeTerms(proposal)}.</p>`,
    `<p>${link(url, 'Members vote here')}. Likes and replies are not votes.</p>`,
  ]
  const note = governanceNote(community, url, proposal, opened, `Proposal ${id}: ${title}`, html)
  return { ...note, replies: `${url}/replies`, totalPower }
}

export function decisionNote(community: Community, id: number): Note | undefined {
  const proposal = publicProposal(community, id)
  if (proposal?.decision === undefined) return undefined
  const { title, text, tally, totalPower, decision } = proposal
  const { outcome, height, enactment } = decision
  const reason = enactment?.reason ?? decision.reason
  const lead =
    (enactment?.outcome ?? outcome) === 'failed' ? 'It could not apply' : outcome === 'passed' ? 'In part' : 'Why'
  const { urls, log } = community
  const receipt = log.complete?.trust === 'trusted-node' ? undefined : urls.receipt(id)
  const links = [
    link(urls.proposal(id), 'The proposal'),
    link(urls.document(height), `The community's document at height ${height}`),
    ...(receipt === undefined ? [] : [link(receipt, 'A receipt that proves it')]),
  ]
  const html = [
    renderMarkdown(text),
    listActions(community, proposal, settingsMet(community, proposal, community.view(height))),
    `<p>${describeTally(tally)}, of ${totalPower} in all. Decided at height ${height}.</p>`,
    reason ? `<p>${lead}: ${escapeUTF8(withNames(reason, community.view()))}.</p>` : '',
    `<p>${links.join('<br>')}</p>`,
  ]
  const heading = `Proposal ${id} ${describeStatus(proposal, (enactment ?? decision).time)}: ${title}`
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

function listActions(community: Community, { actions, opened }: Proposal, settings: Settings): string {
  if (actions.length === 0) return ''
  const view = community.view(opened.height)
  return `<ul>${actions.map((action) => `<li>${escapeUTF8(describeAction(action, view, settings))}</li>`).join('')}</ul>`
}
