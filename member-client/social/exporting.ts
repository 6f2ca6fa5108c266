import { ForaError } from '../../protocol/errors.ts'
import { type Archive, filesOf } from '../../protocol/objects/archive.ts'
import { erasureOf } from '../../protocol/objects/erasure.ts'
import type { Facts } from '../../protocol/objects/facts.ts'
import type { ObjectId } from '../../protocol/objects/ids.ts'
import { restoreObject, type SignedObject, tombstoneOf } from '../../protocol/objects/signed-object.ts'
import { bySubject, inForce, judgePosts } from '../../protocol/objects/standings.ts'
import { isOfKind } from '../../protocol/objects/visibility.ts'
import { readOwnObjects } from './object-lists.ts'
import type { Participant } from './participant.ts'
import { checkImage } from './reading.ts'
import { askOne } from './several-hosts.ts'

export interface Export {
  readonly archive: Archive
  /** What the member's devices are known to have signed, or their posts name, and no host gave. */
  readonly missing: { readonly objects: readonly ObjectId[]; readonly images: readonly string[] }
}

/** All that the member has signed for the community, with its images. A banned or departed member gets it too. */
export async function exportArchive(participant: Participant): Promise<Export> {
  const { community, identity, lastObject } = participant
  const erased = new Set<ObjectId>()
  const given = await readOwnObjects(participant, erased)
  const facts = await ownFacts(participant)
  const objects = withoutErased(given, facts)
  const held = new Set([...erased, ...given.map(({ id }) => id)])
  const pointedTo = [...objects.map(({ previous }) => previous), lastObject?.read()?.id].filter(
    (id) => id !== undefined,
  )
  const wanted = imagesInUse(objects, facts)
  const images = await fetchOwnImages(participant, wanted)
  return {
    archive: { member: identity.did, community: community.did, objects, images },
    missing: {
      objects: [...new Set(pointedTo)].filter((id) => !held.has(id)),
      images: wanted.filter((hash) => !images.has(hash)),
    },
  }
}

/** Judges a member's objects by their keys alone: a community's bans end at its border. */
export async function ownFacts({ community, identity }: Participant): Promise<Facts> {
  const { signing: keys } = await community.access.members.member(identity.did)
  return {
    contentKinds: ['text', 'image', 'document'],
    standing: () => ({ status: 'active', keys }),
    isRemoved: () => false,
  }
}

/** A host that is behind, or of the first release, still gives what the others have erased. */
function withoutErased(objects: readonly SignedObject[], facts: Facts): SignedObject[] {
  const erased = new Set([...bySubject(objects)].flatMap(([id, about]) => erasureOf(id, about, facts, false).erased))
  return objects.flatMap((object) => {
    if (!erased.has(object)) return object
    return isOfKind(object, 'post') ? restoreObject(object.id, tombstoneOf(object)) : []
  })
}

/** Hosts erase the images of deleted posts and of earlier versions. */
function imagesInUse(objects: readonly SignedObject[], facts: Facts): string[] {
  const posts = judgePosts(objects, facts).filter(({ status }) => status !== 'deleted')
  const current = [...posts.map(({ post, edit }) => edit ?? post), ...inForce(objects, 'profile', facts)]
  return [...new Set(current.flatMap(filesOf).map(({ hash }) => hash))]
}

/** Those that some host still has. */
async function fetchOwnImages(
  { community, identity }: Participant,
  hashes: readonly string[],
): Promise<Map<string, Uint8Array>> {
  const images = new Map<string, Uint8Array>()
  for (const hash of hashes) {
    try {
      const bytes = await askOne(community, async (host) =>
        checkImage(host.origin, hash, await host.file(`export/images/${hash}`, { as: identity })),
      )
      images.set(hash, bytes)
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
    }
  }
  return images
}
