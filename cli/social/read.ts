import type { CheckedPost } from '../../member-client/social/checked-post.ts'
import { readActiveThreads, readPinnedThreads, searchGovernance } from '../../member-client/social/finding.ts'
import { readHeldThreads } from '../../member-client/social/held-threads.ts'
import { readReports } from '../../member-client/social/object-lists.ts'
import { readFeed, readPostsBy, readThread, readTimeline, searchPosts } from '../../member-client/social/reading.ts'
import { findMember } from '../../member-client/social/writing.ts'
import { describeStatus } from '../../protocol/community/describe-proposal.ts'
import { limits } from '../../protocol/limits.ts'
import type { Paged } from '../../protocol/objects/answers.ts'
import { type PageQuery, parseCursor } from '../../protocol/objects/cursor.ts'
import { openCommunity } from '../member.ts'
import { type Session, UsageError } from '../session.ts'
import { indent, oneLine } from '../terminal.ts'
import { dateOf, describePage, describePost, quote, shortId } from './describe.ts'
import { openParticipant } from './open.ts'

interface FeedFlags extends PageQuery {
  readonly following?: boolean
  readonly by?: string
  readonly active?: boolean
  readonly pinned?: boolean
}

/** Past this, replies would be pushed off the screen. */
const deepestIndent = 8

export function pageQuery({ after, limit = 1 }: PageQuery): PageQuery {
  if (after !== undefined && parseCursor(after) === undefined) {
    throw new UsageError('--after: expected what the end of the page before gave.')
  }
  if (limit >= 1 && limit <= limits.pageItems.value) return { after, limit }
  throw new UsageError(`--limit: expected 1 to ${limits.pageItems.value}.`)
}

export async function feed(session: Session, flags: FeedFlags): Promise<void> {
  const { following, by, active, pinned } = flags
  const query = pageQuery(flags)
  if (following && by !== undefined) throw new UsageError('Give --following or --by, not both.')
  if ([following ?? by, active, pinned].filter(Boolean).length > 1) throw new UsageError('Choose one of the lists.')
  if (following) return printPosts(session, await readTimeline(await openParticipant(session), query))
  const community = await openCommunity(session)
  if (active || pinned)
    return printPosts(session, await (active ? readActiveThreads(community, query) : readPinnedThreads(community)))
  const author = by === undefined ? undefined : findMember(community.view(), by)
  printPosts(session, await (author === undefined ? readFeed(community, query) : readPostsBy(community, author, query)))
}

export async function search(session: Session, words: readonly string[], flags: PageQuery): Promise<void> {
  const [community, typed, query] = [await openCommunity(session), words.join(' '), pageQuery(flags)]
  const [page, { proposals, rules }] = await Promise.all([
    searchPosts(community, typed, query),
    query.after === undefined ? searchGovernance(community, typed) : { proposals: [], rules: [] },
  ])
  const found = proposals.map((proposal) => ({
    id: proposal.id,
    title: proposal.title,
    status: describeStatus(proposal, community.complete.time),
  }))
  const lines = [
    ...rules.map(({ number, text }) => `Rule ${number}: ${oneLine(text)}`),
    ...found.map(({ id, title, status }) => `Proposal ${id} (${status}): ${oneLine(title)}`),
  ]
  const text = (): string =>
    [lines.join('\n'), describePage(page, describePost, 'No posts.')].filter(Boolean).join('\n\n')
  session.print({ ...page, proposals: found, rules }, text)
}

export async function thread(session: Session, name: string): Promise<void> {
  const found = await readThread(await openCommunity(session), name)
  session.print(found, () =>
    [
      found.first === undefined ? `Comments on ${found.root}:` : describePost(found.first),
      ...found.replies.map((reply) => indent(describePost(reply), '  '.repeat(Math.min(reply.depth, deepestIndent)))),
      ...(found.cutShort ? ['The thread goes on; its later replies are left out.'] : []),
    ].join('\n\n'),
  )
}

export async function reports(session: Session): Promise<void> {
  const items = await readReports(await openParticipant(session))
  const describe = ({ post, reporter, reason, unreadable, time, about }: (typeof items)[number]): string =>
    [
      `${oneLine(reporter.handle)} reported, ${dateOf(time)}:`,
      unreadable ?? quote(reason),
      indent(about === undefined ? `${shortId(post)}  [not on this host]` : describePost(about)),
      ...(about?.content ? [`To remove it: fora ban --post ${shortId(post)} --reason …`] : []),
    ].join('\n')
  session.print({ items }, () => describePage({ items }, describe, 'No reports.'))
}

export async function held(session: Session, flags: PageQuery): Promise<void> {
  const page = await readHeldThreads(await openParticipant(session), pageQuery(flags))
  const describe = (post: CheckedPost): string =>
    `${describePost(post)}\nTo show it: fora let-in ${shortId(post.id)}\nTo refuse it: fora ban --post ${shortId(post.id)} --reason …`
  session.print(page, () => describePage(page, describe, 'No thread is waiting.'))
}

function printPosts(session: Session, page: Paged<CheckedPost>): void {
  session.print(page, () => describePage(page, describePost, 'No posts.'))
}
