import type { CheckedPost } from '../../member-client/social/checked-post.ts'
import type { Imported } from '../../member-client/social/importing.ts'
import type { Participant } from '../../member-client/social/participant.ts'
import type { Sent } from '../../member-client/social/publish.ts'
import { count } from '../../protocol/community/describe-actions.ts'
import type { Paged } from '../../protocol/objects/answers.ts'
import type { PostId } from '../../protocol/objects/ids.ts'
import type { PostStatus } from '../../protocol/objects/visibility.ts'
import { formatInstant, instantOf } from '../../protocol/time.ts'
import type { Session } from '../session.ts'
import { indent, oneLine } from '../terminal.ts'

const hidden: Readonly<Record<Exclude<PostStatus, 'shown'>, string>> = {
  deleted: 'deleted by its author',
  removed: 'removed by an enforcer',
  disallowed: 'of a kind that the community does not allow',
  banned: 'its author is banned',
  compromised_key: 'signed with a compromised key',
  unknown_key: "its author's key cannot be checked",
  not_member: 'its author is no member',
}

const awaited = {
  enforcer: 'waits for an enforcer to let it in',
  server: "a guest's post that its server no longer gives",
} as const

/** The date and six digits of the hash. */
export function shortId(id: PostId): string {
  return id.length === 64 ? id.slice(0, 18) : id
}

export function dateOf(time: number): string {
  return Math.abs(time) < 8e15 ? formatInstant(instantOf(time)) : 'at an impossible date'
}

/** Every line of what a person wrote is marked, so that none can pass for a heading of ours. */
export function quote(text: string): string {
  return text.replace(/^/gm, '│ ')
}

export function describePost(post: CheckedPost): string {
  const { id, time, status, content, replies, likes, host, pinned, locked } = post
  if (content === undefined)
    return `${shortId(id)}  [${(post.awaiting ? awaited[post.awaiting] : hidden[status as keyof typeof hidden]) ?? 'hidden'}]`
  const { author, title, warning, text, images = [], documents = [], edited } = content
  const notes = [
    author.guest && `guest, on the word of ${host}`,
    pinned && 'pinned',
    locked && 'locked',
    edited !== undefined && 'edited',
    replies > 0 && `${replies} ${replies === 1 ? 'reply' : 'replies'}`,
    likes > 0 && count(likes, 'like'),
  ].filter(Boolean)
  const body = [
    title && `# ${oneLine(title)}`,
    warning && `[warning: ${oneLine(warning)}]`,
    text,
    ...images.map(({ alt, hash }) => `[image: ${oneLine(alt)}] ${host}/api/v1/images/${hash}`),
    ...documents.map(({ name, hash }) => `[PDF: ${oneLine(name)}] ${host}/api/v1/images/${hash}`),
  ].filter(Boolean)
  const heading = `${shortId(id)}  @${oneLine(author.handle)}  ${dateOf(time)}  ${notes.join(', ')}`
  return `${heading.trimEnd()}\n${quote(body.join('\n'))}`
}

export function describePage<Item>(
  { items, next }: Paged<Item>,
  describe: (item: Item) => string,
  none: string,
): string {
  const parts = [...items.map(describe), ...(next === undefined ? [] : [`For more, add: --after ${next}`])]
  return parts.join('\n\n') || none
}

/** Posts are not on the chain; the height is that of the members and bans by which this one was checked. */
export function printSent(session: Session, { community }: Participant, sent: Sent, done: string): void {
  const { height } = community.complete
  const waiting = sent.waiting ? ' It shows once the hosts have caught up.' : ''
  session.print({ ...sent, height }, `${done} Stored by ${sent.hosts.join(', ')}, at height ${height}.${waiting}`)
}

export function describeImported({ stored, known, refused, hosts }: Imported): string {
  const reasons = new Map<string, number>()
  for (const { reason } of refused) reasons.set(reason, (reasons.get(reason) ?? 0) + 1)
  return [
    `${count(stored, 'object')} stored, ${known} there already, ${refused.length} refused (${hosts.join(', ')}).`,
    ...[...reasons].map(([reason, times]) => indent(`${times} × ${oneLine(reason)}`)),
  ].join('\n')
}
