import type { Did } from '../../../protocol/did.ts'
import { comparePlaces, type PageQuery } from '../../../protocol/objects/cursor.ts'
import type { PostRow } from '../indexing/post-index.ts'
import { boundsOf, older } from '../storage/paging.ts'
import type { Scope } from '../storage/store.ts'

const followed = `SELECT authors.id FROM statements JOIN authors ON name = subject AND authors.community = statements.community
  WHERE author = ? AND kind = 'follow'`

/** Each takes the member and then the page's bounds. */
const sources: readonly string[] = [
  `SELECT * FROM posts INDEXED BY posts_by_author WHERE shown AND author IN (${followed}) AND ${older}`,
  `SELECT * FROM posts WHERE shown AND parent_author = ? AND author != parent_author AND ${older}`,
  `SELECT * FROM posts WHERE shown AND (community, id) IN (
     SELECT community, subject FROM statements WHERE kind = 'share' AND counts AND author IN (${followed})
   ) AND ${older}`,
  `SELECT posts.* FROM (SELECT community, id FROM guest_mentions WHERE member = ? AND ${older})
   CROSS JOIN posts USING (community, id)`,
]

/** What those whom a member follows wrote or shared, the replies to the member and guests' mentions, newest first. */
export function timelineRows({ sql, authors, community }: Scope, member: Did, query: PageQuery): PostRow[] {
  const self = authors.find(community, member) ?? null
  const rows = sources.flatMap((text) => sql.all<PostRow>(text, self, ...boundsOf(query)))
  return [...new Map(rows.map((row) => [row.id, row])).values()].sort(comparePlaces('newest'))
}
