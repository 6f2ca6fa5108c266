import type { Author, Post, PostContent } from '../../../protocol/objects/answers.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { StatementKind, StatementOf } from '../../../protocol/objects/statements.ts'
import { faultOf, judgePost } from '../../../protocol/objects/visibility.ts'
import { takedownOf } from '../../media/takedowns.ts'
import { imageUrl } from '../../media/urls.ts'
import type { PostRow } from '../indexing/post-index.ts'
import { hasMark } from '../storage/marks.ts'
import type { Scope } from '../storage/store.ts'
import { linksIn } from './links.ts'
import { renderMarkdown } from './markdown.ts'
import { guestBody, presentGuest } from './present-guest.ts'

type Body = Pick<Post, 'status' | 'content' | 'objects'>

/** The tables only say where to look. The rule is applied again here, so a ban holds from the moment it is read. */
export function presentPost(scope: Scope, row: PostRow): Post {
  const { sql, community } = scope
  const { id, parent, root, depth, time } = row
  const likes = sql.value<number>(
    "SELECT count(*) FROM statements WHERE community = ? AND kind = 'like' AND subject = ? AND counts",
    community.id,
    id,
  )
  const body = row.guest ? guestBody(scope, row) : memberBody(scope, row)
  return {
    id,
    parent: parent ?? undefined,
    root: root ?? id,
    depth,
    time,
    outside: row.outside ? true : undefined,
    ...body,
    takedown: body.content ? undefined : takedownOf(sql, id)?.reason,
    ...(parent === null && threadState(scope, row)),
    replies: countReplies(scope, parent === null ? 'root' : 'parent', id),
    likes: likes ?? 0,
  }
}

function threadState(scope: Scope, { id, active }: PostRow): Pick<Post, 'active' | 'pinned' | 'locked'> {
  const [pinned, locked] = [hasMark(scope, 'pin', id) || undefined, hasMark(scope, 'lock', id) || undefined]
  return { active: active ?? undefined, pinned, locked }
}

/** The shown replies in a whole thread, or to one post. Unless it is told the index, SQLite reads every reply. */
export function countReplies({ sql, community }: Scope, by: 'root' | 'parent', id: PostId): number {
  const text = `SELECT count(*) FROM posts INDEXED BY replies_by_${by} WHERE community = ? AND ${by} = ? AND parent NOT NULL AND shown`
  return sql.value(text, community.id, id) ?? 0
}

export function presentAuthor(scope: Scope, id: number): Author {
  const { name: did, guest } = scope.authors.get(id)
  if (guest !== null) return presentGuest(scope, id, JSON.parse(guest))
  const name = statementOf(scope, id, 'profile', '')?.name || undefined
  return { id: did, handle: scope.view.nameOf(did), name, guest: false }
}

/** A member's statement in force. */
export function statementOf<Kind extends StatementKind>(
  { sql, community, objects, facts }: Scope,
  author: number | undefined,
  kind: Kind,
  subject: string,
): StatementOf<Kind> | undefined {
  const seq = sql.value<number>(
    'SELECT object FROM statements WHERE community = ? AND kind = ? AND subject = ? AND author = ?',
    ...[community.id, kind, subject, author ?? null],
  )
  const object = seq ? objects.get(seq) : undefined
  return object && faultOf(object, facts) === undefined ? (object.statement as StatementOf<Kind>) : undefined
}

function memberBody(scope: Scope, row: PostRow): Body {
  const evidence = row.evidence.split(',').map((seq) => scope.objects.get(Number(seq)))
  const judged = judgePost(row.id, evidence, scope.facts)
  if (judged?.status !== 'shown') {
    // The deletion is proof against a host that goes on showing the post.
    return { status: judged?.status ?? row.status, objects: judged?.deletion ? [judged.deletion.activity] : [] }
  }
  const { post, edit } = judged
  const { title, warning, text, images = [], documents } = judged.content
  const content: PostContent = {
    author: presentAuthor(scope, row.author),
    title,
    warning,
    text,
    html: renderMarkdown(text, linksIn(scope)),
    images: images.map((image) => ({ ...image, url: imageUrl(scope.community.urls.group, image.hash) })),
    documents: documents?.map((file) => ({
      ...file,
      url: `${imageUrl(scope.community.urls.group, file.hash)}?${new URLSearchParams({ name: file.name })}`,
    })),
    edited: edit?.published,
  }
  return { status: 'shown', content, objects: edit === undefined ? [post.activity] : [post.activity, edit.activity] }
}
