import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { type SignedObject, signObject } from '../protocol/objects/signed-object.ts'
import type { Draft } from '../protocol/objects/statements.ts'
import { reindexSubject } from '../relay/posts/indexing/reindex.ts'
import { positionOf } from '../relay/posts/storage/objects.ts'
import { scopeOf } from '../relay/posts/storage/store.ts'
import { communityDid, type Person, ScriptedCommunity, seededRandom } from '../test/support/hosts/scripted-community.ts'
import { type ScriptedHost, startScriptedHost } from '../test/support/hosts/scripted-host.ts'

export function benchCommunity(): { script: ScriptedCommunity; people: Person[] } {
  const script = new ScriptedCommunity()
  return { script, people: Array.from({ length: 200 }, (_, index) => script.member(`member${index}`)) }
}

const random: () => number = seededRandom(1)
/** Few words are common and many are rare, as in real text. */
const words: string[] = Array.from({ length: 50_021 }, () => (Math.floor(20_000 ** random()) * 7919).toString(36))

export type Author = Pick<Person, 'did' | 'key'>

/** The `index`th post of a community that writes forty words every half minute. */
export function draftAt<Who extends Author>(index: number, people: readonly Who[], parent?: string): [Draft, Who] {
  const person = people[(index * 7) % people.length] as Who
  const start = (index * 41) % (words.length - 40)
  const statement = { kind: 'post', text: words.slice(start, start + 40).join(' '), parent } as const
  return [{ author: person.did, community: communityDid, published: 1.6e12 + index * 30_011, statement }, person]
}

/** Every third post is a reply to the one before it. */
export function isReply(index: number): boolean {
  return index % 3 === 2
}

/** Gives paths in a directory that goes when the process does. */
export function scratchFiles(): (name: string) => string {
  const dir = mkdtempSync(join(tmpdir(), 'fora-bench-'))
  process.on('exit', () => rmSync(dir, { recursive: true, force: true }))
  return (name) => join(dir, name)
}

export async function signPosts(
  count: number,
  people: readonly Author[],
  community: string = communityDid,
): Promise<SignedObject[]> {
  const posts: SignedObject[] = []
  for (let index = 0; index < count; index++) {
    const [draft, { key }] = draftAt(index, people, isReply(index) ? posts.at(-1)?.id : undefined)
    posts.push(await signObject({ ...draft, community }, key))
  }
  return posts
}

/** Stores and indexes posts as intake does, without checking their signatures. */
export function fill(
  { posts, community }: Pick<ScriptedHost, 'posts' | 'community'>,
  objects: readonly SignedObject[],
): void {
  const scope = scopeOf(posts.store, community)
  scope.sql.transaction(() => {
    for (const object of objects) {
      const author = scope.authors.member(community, object.author)
      reindexSubject(scope, author, object.id, false, scope.objects.add(community, author, object, positionOf(object)))
    }
  })
}

/** A host on disk that knows every member's keys. */
export async function startBenchHost(
  script: ScriptedCommunity,
  file: string,
  more?: Parameters<typeof startScriptedHost>[1],
): Promise<ScriptedHost> {
  const host = await startScriptedHost(script, { file, syncMs: 3_600_000, ...more })
  for (const [did, keys] of script.keys) host.posts.store.authors.learnKeys(did, keys)
  return host
}
