import type { Did } from '../../../protocol/did.ts'
import { judgePost } from '../../../protocol/objects/visibility.ts'
import type { PostRow } from '../indexing/post-index.ts'
import type { Scope } from '../storage/store.ts'
import { referencesIn } from './markdown.ts'

/** The members whom a post mentions as it now stands. */
export function mentionedIn(scope: Scope, row: PostRow): readonly Did[] {
  const byGuest =
    'SELECT name FROM guest_mentions JOIN authors ON authors.id = member WHERE guest_mentions.community = ? AND guest_mentions.id = ?'
  if (row.guest) return scope.sql.values(byGuest, scope.community.id, row.id)
  const evidence = row.evidence.split(',').map((seq) => scope.objects.get(Number(seq)))
  const { text = '' } = judgePost(row.id, evidence, scope.facts)?.content ?? {}
  return referencesIn(text).handles.flatMap((handle) => scope.view.memberByHandle(handle)?.did ?? [])
}
