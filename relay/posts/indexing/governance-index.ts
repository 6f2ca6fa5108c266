// Makes proposals and rules searchable, and notes the threads that proposals link to.
import { describeAction } from '../../../protocol/community/describe-actions.ts'
import { settingsShown } from '../../../protocol/community/describe-proposal.ts'
import { threadsLinkedIn } from '../../../protocol/objects/thread-links.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Scope } from '../storage/store.ts'
import { indexedText } from './search-text.ts'

/** A proposal's row follows its community's first by its number, and a rule's by its place past this. */
export const firstRule: number = 2 ** 31
const stepSize = 50

export function rowOf(community: Community, offset: number): bigint {
  return (BigInt(community.id) << 32n) + BigInt(offset)
}

/** Says whether more is left. */
export function indexGovernance(scope: Scope): boolean {
  const { sql, community, view } = scope
  const [{ proposals }, { rules }] = [view.summary, view.settings]
  const cursor = 'SELECT proposals, rules FROM governance_search_cursors WHERE community = ?'
  const before = sql.get<{ proposals: number; rules: string }>(cursor, community.id) ?? { proposals: 0, rules: '[]' }
  const reached = { proposals: Math.min(proposals, before.proposals + stepSize), rules: JSON.stringify(rules) }
  if (reached.proposals === before.proposals && reached.rules === before.rules) return false

  const add = (offset: number, parts: readonly string[]): unknown =>
    sql.run('INSERT INTO governance_search (rowid, text) VALUES (?, ?)', rowOf(community, offset), indexedText(parts))
  for (let id = before.proposals + 1; id <= reached.proposals; id++) {
    const proposal = view.proposal(id)
    if (proposal?.opened === undefined) continue
    const { title, text, actions } = proposal
    const settings = settingsShown(community, proposal)
    add(id, [title, text, ...actions.map((action) => describeAction(action, view, settings))])
    for (const post of threadsLinkedIn(text))
      sql.run('INSERT INTO proposal_threads VALUES (?, ?, ?)', community.id, post, id)
  }
  if (reached.rules !== before.rules) {
    const range = [firstRule, 2 * firstRule - 1].map((offset) => rowOf(community, offset))
    sql.run('DELETE FROM governance_search WHERE rowid BETWEEN ? AND ?', ...range)
    for (const [index, rule] of rules.entries()) add(firstRule + index, [rule])
  }
  sql.run('REPLACE INTO governance_search_cursors VALUES (?, ?, ?)', community.id, reached.proposals, reached.rules)
  return reached.proposals < proposals
}
