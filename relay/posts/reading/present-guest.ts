import { hash } from 'node:crypto'
import { escapeUTF8 } from 'entities'
import type { Author, Post, PostContent } from '../../../protocol/objects/answers.ts'
import { guestThreadsOf } from '../../../protocol/objects/guests.ts'
import { type GuestPost, readGuestPost, statusOf } from '../indexing/guest-post.ts'
import type { PostRow } from '../indexing/post-index.ts'
import { type Guest, unknownGuest } from '../storage/authors.ts'
import type { Scope } from '../storage/store.ts'

/** Names a picture on another server, so that a host's address for it changes when the picture's own does. */
export function pictureKey(url: string): string {
  return hash('sha256', url)
}

export function presentGuest({ community, view }: Scope, row: number, { id, handle, name, icon }: Guest): Author {
  const isPictured = icon !== undefined && view.settings.contentKinds.includes('image')
  const avatar = isPictured ? community.urls.guestAvatar(row, pictureKey(icon)) : undefined
  return { id, handle, name, avatar, guest: true }
}

export function guestBody(scope: Scope, row: PostRow): Pick<Post, 'status' | 'awaiting' | 'content' | 'objects'> {
  const post = readGuestPost(scope, row.id)
  const status = statusOf(scope, row.id, row.author, post)
  if (post !== undefined && status === 'shown') {
    return {
      status,
      content: guestContent(scope, row, post, scope.view.settings.contentKinds.includes('image')),
      objects: [],
    }
  }
  if (status === 'disallowed' && post?.startsThread && guestThreadsOf(scope.view) === 'held') {
    return { status, awaiting: 'enforcer', objects: [] }
  }
  return {
    status,
    awaiting: scope.authors.get(row.author).name === unknownGuest.id ? 'server' : undefined,
    objects: [],
  }
}

/** Pictures that are not shown become links. */
export function guestContent(scope: Scope, row: PostRow, post: GuestPost, showsPictures: boolean): PostContent {
  const { title, warning, text, updated: edited, url, pictures = [] } = post
  const links = (showsPictures ? [] : pictures).map(
    ({ url, alt }) =>
      `<p><a href="${escapeUTF8(url)}" rel="nofollow noopener noreferrer ugc">${escapeUTF8(alt || 'A picture')}</a></p>`,
  )
  const images = (showsPictures ? pictures : []).map(({ url, mediaType, alt }) => {
    const hash = pictureKey(url)
    return { hash, mediaType, alt, url: scope.community.urls.guestPicture(row.id, hash) }
  })
  const guest = scope.authors.guestAt(row.author)
  const author = presentGuest(scope, row.author, showsPictures ? guest : { ...guest, icon: undefined })
  return { author, title, warning, text, html: post.html + links.join(''), images, edited, url }
}
