// The one rule of what hosts erase. Like that of what is shown, it never looks at the order of arrival.
import type { Facts } from './facts.ts'
import type { ObjectId } from './ids.ts'
import type { SignedObject } from './signed-object.ts'
import { faultOf, isOfKind, judgePost, lastWord } from './visibility.ts'

/** What is to become of one author's versions of a post, or of their profile. */
export interface Erasure {
  /** The version that stays. */
  readonly current?: SignedObject
  /** Whether the post as first signed gives way to a tombstone. */
  readonly erasesPost: boolean
  readonly erased: readonly SignedObject[]
  /** Whether an edit or profile that is gone would be erased again if it came back. */
  covers(id: ObjectId): boolean
}

/** `objects` are one author's about one subject. `isCondemned` says that a post is to go whatever its author says. */
export function erasureOf(
  subject: string,
  objects: readonly SignedObject[],
  present: Facts,
  isCondemned: boolean,
): Erasure {
  const facts = withoutBans(present)
  const versions: SignedObject[] = objects.filter((object) => isOfKind(object, 'edit') || isOfKind(object, 'profile'))
  const posts = objects.filter((object) => isOfKind(object, 'post'))
  const judged = judgePost(subject, objects, facts)
  const deletions = objects.filter((object) => isOfKind(object, 'delete'))
  if (isCondemned || (judged ? judged.deletion : lastWord(deletions, facts))) {
    return { erasesPost: true, erased: [...posts, ...versions], covers: () => true }
  }
  const latest = subject === '' ? lastWord(versions, facts) : judged?.edit
  const covers = (id: ObjectId): boolean => latest !== undefined && id < latest.id
  // A later version under a compromised key may be the member's own, which they can still vouch for.
  const isSuperseded = (version: SignedObject): boolean =>
    covers(version.id) || (latest !== undefined && version.id !== latest.id && faultOf(version, facts) === undefined)
  const erasesPost = judged?.edit?.statement.replaces === true
  const erased = [...(erasesPost ? posts : []), ...versions.filter(isSuperseded)]
  return { current: latest ?? judged?.post, erasesPost, erased, covers }
}

/** A ban hides what a member wrote, and neither erases it nor brings anything back. */
function withoutBans(facts: Facts): Facts {
  return {
    ...facts,
    standing(author) {
      const standing = facts.standing(author)
      return standing.status === 'banned' ? { ...standing, status: 'active' } : standing
    },
  }
}
