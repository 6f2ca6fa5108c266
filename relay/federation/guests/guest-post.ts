import { escapeUTF8 } from 'entities'
import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import { isPublic, postTypes, type Reading } from '../../../protocol/activitystreams/read.ts'
import {
  idOf,
  isNode,
  type Node,
  stringOf,
  textOf,
  timeOf,
  valuesOf,
} from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { GuestPost } from '../../posts/indexing/guest-post.ts'
import type { Guest } from '../../posts/storage/authors.ts'
import { plainText, sanitise } from './html.ts'

/** A post that names an author on its own server. */
export type OutsidePost = Reading & { readonly id: string; readonly actor: string }

export function isPost(reading: Reading): boolean {
  return postTypes.includes(reading.type ?? '')
}

export function checkPost(reading: Reading): OutsidePost {
  const { id = '', actor = '' } = reading
  if (!isPost(reading)) throw new ForaError('refused', 'not_a_post', `${quoted(id)} is not a post.`)
  if (!isSameOrigin(id, actor)) {
    throw new ForaError('forbidden', 'wrong_origin', `${quoted(id)} must name an author on its own server.`)
  }
  return { ...reading, id, actor }
}

export function checkPublic(post: Reading): void {
  if (!isPublic(post)) {
    const message =
      'Posts here are public, since no promise of privacy holds among untrusted hosts. Post it publicly or unlisted.'
    throw new ForaError('refused', 'not_public', message)
  }
}

/** The name comes from the actor's own server, and the domain always from its id. */
export function guestOf({ id, username, name }: RemoteActor): Guest {
  const { host, pathname } = new URL(id)
  const user = (username ?? pathname.split('/').findLast(Boolean) ?? '').replace(/[^\p{L}\p{N}_.-]/gu, '_')
  return { id, handle: `${user}@${host}`, name: name || undefined }
}

/** All that is kept of a post but its place. `now` dates one that has no date. */
export function toGuestPost(post: OutsidePost, author: RemoteActor, now: number): GuestPost {
  checkPublic(post)
  const { node } = post
  const html = sanitise(bodyOf(node))
  const [published, updated] = [timeOf(node.published), timeOf(node.updated)]
  // On a Note the summary is a content warning; elsewhere it is an abstract, unless marked sensitive.
  const warns = post.type === 'Note' || valuesOf(node.sensitive).includes(true)
  return {
    url: post.id,
    author: guestOf(author),
    published: published === undefined ? now : published * 1000,
    updated: updated && updated * 1000,
    title: line(textOf(node, 'name')),
    warning: warns ? line(plainText(sanitise(line(textOf(node, 'summary')) ?? ''))) : undefined,
    text: plainText(html),
    html,
  }
}

/** Attachments become links: a host neither stores guests' files nor has its readers load them. */
function bodyOf(node: Node): string {
  const content = textOf(node, 'content') ?? ''
  const isHtml = (stringOf(node.mediaType) ?? 'text/html').startsWith('text/html')
  const links = valuesOf(node.attachment)
    .slice(0, limits.guestAttachments.value)
    .flatMap((attachment) => {
      const details = isNode(attachment) ? attachment : {}
      const url = idOf(details.url) ?? idOf(attachment) ?? ''
      const label = line(textOf(details, 'name')) ?? url
      return originOf(url) === undefined ? [] : `<p><a href="${escapeUTF8(url)}">${escapeUTF8(label)}</a></p>`
    })
  const html = (isHtml ? content : `<p>${escapeUTF8(content).replace(/\r?\n/g, '<br>')}</p>`) + links.join('')
  if (html.length > limits.guestHtmlLength.value) {
    throw new ForaError('tooLarge', 'too_large', `The post is over ${limits.guestHtmlLength.value} characters.`)
  }
  return html
}

function line(text: string | undefined): string | undefined {
  return text?.slice(0, limits.guestLineLength.value).replace(/\s+/g, ' ').trim() || undefined
}
