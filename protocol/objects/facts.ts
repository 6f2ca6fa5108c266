import type { ContentKind, Member } from '../community/records.ts'
import type { CommunityView } from '../community/view.ts'
import type { Did } from '../did.ts'
import type { Multikey } from '../keys.ts'
import type { Instant } from '../time.ts'
import type { PostId } from './ids.ts'

/** Each key that ever signed posts for a member: in use, compromised, or retired at a time on the chain. */
export type SigningKeys = Readonly<Record<Multikey, 'current' | 'compromised' | Instant>>

/** All that the chain says about one author. */
export interface Standing {
  /** Undefined for someone who was never invited or admitted. */
  readonly status?: Member['status']
  /** When the membership, or the whole community, came to an end. */
  readonly ended?: Instant
  readonly keys: SigningKeys
}

/** The chain state on which visibility depends, at one moment. */
export interface Facts {
  readonly contentKinds: readonly ContentKind[]
  standing(author: Did): Standing
  isRemoved(post: PostId): boolean
}

/** `keysOf` gives no keys for a DID that could not be resolved. Each member is looked up once. */
export function factsOf(view: CommunityView, keysOf: (author: Did) => SigningKeys): Facts {
  const { dissolved } = view.summary
  const standings = new Map<Did, Standing>()
  const lookUp = (author: Did): Standing => {
    const member = view.member(author)
    return { status: member?.status, ended: (member?.ended ?? dissolved)?.time, keys: keysOf(author) }
  }
  return {
    contentKinds: view.settings.contentKinds,
    standing(author) {
      const standing = standings.get(author) ?? lookUp(author)
      // Anyone can make up strangers, so remembering them would have no bound.
      if (standing.status !== undefined) standings.set(author, standing)
      return standing
    },
    isRemoved: (post) => view.ban('post', post) !== undefined,
  }
}
