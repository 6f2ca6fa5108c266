import { escapeUTF8 } from 'entities'
import { publicAddress } from '../../../protocol/activitystreams/ids.ts'
import type { Post } from '../../../protocol/objects/answers.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { Community } from '../../watcher/communities.ts'
import { isoDate } from '../serving/json-ld.ts'
import { bodyOf, type Note } from './builders.ts'

export const standInPath = '/stand-in'

export function standInUrl({ urls }: Community, id: PostId): string {
  return urls.post(id) + standInPath
}

export function isStandIn(url: string): boolean {
  return url.endsWith(standInPath)
}

/**
 * A guest's thread as the Service tells it, for servers that cannot undo a boost: this one the Service can delete.
 * It names no Group, or Lemmy would file it as a second thread.
 */
export function standInNote(community: Community, { id, time, content, parent, outside }: Post): Note | undefined {
  if (content?.url === undefined || parent !== undefined || outside) return undefined
  const { author, url, edited } = content
  const { service, post } = community.urls
  const byline = `<p>${escapeUTF8(author.handle)} started <a href="${escapeUTF8(url)}">a thread</a>:</p>`
  const body = bodyOf(content)
  return {
    id: standInUrl(community, id),
    type: 'Note',
    url: post(id),
    attributedTo: service,
    published: isoDate(time),
    updated: edited === undefined ? undefined : isoDate(edited),
    to: [publicAddress],
    cc: [`${service}/followers`],
    ...body,
    content: byline + body.content,
  }
}
