import type { Proposal } from '../../../protocol/community/records.ts'
import { isWithheld } from '../../../protocol/community/withheld.ts'
import type { Paged } from '../../../protocol/objects/answers.ts'
import type { PageQuery } from '../../../protocol/objects/cursor.ts'
import { firstRule, rowOf } from '../indexing/governance-index.ts'
import { searchQuery } from '../indexing/search-text.ts'
import { boundsOf, pageOf } from '../storage/paging.ts'
import type { Scope } from '../storage/store.ts'

const matching = `SELECT rowid - ? FROM governance_search
  WHERE governance_search MATCH ? AND rowid >= ? AND rowid < ? ORDER BY rowid DESC LIMIT ?`

function offsetsOf({ sql, community }: Scope, words: string, from: number, below: number, limit: number): number[] {
  const match = searchQuery(words)
  const [first, low, high] = [0, from, below].map((offset) => rowOf(community, offset))
  return match === undefined ? [] : sql.values(matching, first, match, low, high, limit)
}

/** The numbers of the proposals with all the words, open or decided, newest first. */
export function searchProposals(scope: Scope, words: string, query: PageQuery): Paged<number> {
  const [before, , size] = boundsOf(query)
  const rows = offsetsOf(scope, words, 0, Math.min(before, firstRule), size).map((time) => ({ time, id: '' }))
  const isListed = (proposal?: Proposal): boolean => proposal !== undefined && !isWithheld(proposal, scope.view)
  return pageOf(rows, query, ({ time: id }) => (isListed(scope.view.proposal(id)) ? id : undefined))
}

/** The rules in force with all the words, each by its number, from 1. */
export function searchRules(scope: Scope, words: string): number[] {
  const { length } = scope.view.settings.rules
  return offsetsOf(scope, words, firstRule, firstRule + length, length)
    .map((offset) => offset - firstRule + 1)
    .reverse()
}
