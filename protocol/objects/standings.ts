import type { Facts } from './facts.ts'
import type { SignedObject } from './signed-object.ts'
import type { MemberProfile, Move, StatementKind, StatementOf } from './statements.ts'
import { isOfKind, type JudgedPost, judgePost, lastWord, subjectOf } from './visibility.ts'

/** What a member has said of themselves, as far as it still holds. */
export interface Standings {
  readonly profile?: MemberProfile
  readonly move?: Move
  /** Members' DIDs and outside actors' ids. */
  readonly follows: readonly string[]
}

/** From one member's objects, in any order. */
export function standingsOf(objects: readonly SignedObject[], facts: Facts): Standings {
  return {
    profile: inForce(objects, 'profile', facts)[0]?.statement,
    move: inForce(objects, 'move', facts)[0]?.statement,
    follows: inForce(objects, 'follow', facts).map(({ statement }) => statement.target),
  }
}

/** One member's last word of a kind on each subject, unless it is an undo. */
export function inForce<Kind extends StatementKind>(
  objects: readonly SignedObject[],
  kind: Kind,
  facts: Facts,
): SignedObject<StatementOf<Kind>>[] {
  const said = bySubject(objects.filter((object) => isOfKind(object, kind)))
  return [...said.values()]
    .flatMap((each) => lastWord(each, facts) ?? [])
    .filter(({ statement }) => !('undo' in statement))
}

export function judgePosts(objects: readonly SignedObject[], facts: Facts): JudgedPost[] {
  return [...bySubject(objects)].flatMap(([subject, about]) => judgePost(subject, about, facts) ?? [])
}

export function bySubject<T extends SignedObject>(objects: readonly T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>()
  for (const object of objects) {
    const group = groups.get(subjectOf(object)) ?? []
    group.push(object)
    groups.set(subjectOf(object), group)
  }
  return groups
}
