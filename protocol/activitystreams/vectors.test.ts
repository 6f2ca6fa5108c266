import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import jsonld from 'jsonld'
import { describe, expect, it } from 'vitest'
import { ForaError } from '../errors.ts'
import { readActor } from './actor.ts'
import { inPlainTerms } from './expansion.ts'
import { parseDocument } from './parse.ts'
import { actorTypes, isPublic, read } from './read.ts'

const vectors = process.env.FORA_VECTORS
const filesIn = (folder: string): string[] =>
  vectors === undefined
    ? []
    : readdirSync(join(vectors, folder), { recursive: true, encoding: 'utf8' })
        .filter((file) => file.endsWith('.json'))
        .map((file) => `${folder}/${file}`)
const bytesOf = (file: string) => readFileSync(join(vectors ?? '', file))
const readFile = async (file: string) => read(await inPlainTerms(parseDocument(bytesOf(file))))

const unreadable = { 'activitystreams/vocabulary-ex196-jsonld.json': 'not JSON' }
const examples = filesIn('activitystreams').filter((file) => !file.includes('/fail/') && !(file in unreadable))

const AS = 'https://www.w3.org/ns/activitystreams#'
const streamsContext = createRequire(import.meta.url)('activitystreams-context')

/** A second opinion, sharing no code with the reader: the graph that a JSON-LD processor finds in the file. */
async function graphOf(file: string) {
  const document = JSON.parse(bytesOf(file).toString())
  const conversation = { '@id': 'urn:conversation', '@type': '@id' }
  const context = [streamsContext['@context'], { conversation }]
  const bare = JSON.parse(JSON.stringify(document, (key, value) => (key === '@context' ? undefined : value)))
  const [top = {}] = await jsonld.expand({ ...bare, '@context': context }, { keepFreeFloatingNodes: true })
  const ids = (node, term) =>
    (node?.[term.includes(':') ? term : AS + term] ?? [])
      .map((value) => (value[`${AS}href`]?.[0] ?? value)['@id'])
      .map((id) => (id?.startsWith('http') ? new URL(id).href : id))
  const chain = []
  for (let node = top; node !== undefined; node = node[`${AS}object`]?.[0]) chain.push(node)
  return {
    types: (top['@type'] ?? []).map((type) => type.replace(AS, '').replace('_:', '')),
    actor: [...ids(top, 'actor'), ...ids(top, 'attributedTo')].find(Boolean),
    objects: ids(top, 'object'),
    audience: chain.map((node) => ids(node, 'audience').filter(Boolean)).find((found) => found.length > 0) ?? [],
    thread: chain.flatMap((node) => [...ids(node, 'context'), ...ids(node, 'urn:conversation')]).find(Boolean),
    isPublic: ['to', 'cc', 'bto', 'bcc', 'audience'].some((term) => ids(top, term).includes(`${AS}Public`)),
  }
}

describe.skipIf(vectors === undefined)('public vectors', () => {
  it.each([...filesIn('fediverse'), ...examples])('%s is read as JSON-LD reads it', async (file) => {
    const [reading, { types, ...expected }] = [await readFile(file), await graphOf(file)]
    const { actor, audience, thread } = reading
    const objects = reading.objects.map(({ id }) => id)
    expect({ actor, objects, audience, thread, isPublic: isPublic(reading) }).toEqual(expected)
    expect(types.length === 0 ? [undefined] : types).toContain(reading.type)
  })

  // Taken from the files by reading them: the type, then the ends of the actor, object, audience and thread.
  it.each([
    'discourse/objects/page | Note | 467ae9fb1 | - | 52425590146 | /collection/8850f6e85b57c490da915a5dfbbd5045',
    'friendica/activities/create_note | Create | /profile/jakob | b45181083984 | - | /post/25360#context',
    'gnusocial/activities/like_note | Like | /actor/43 | /note/1337 | - | -',
    'lemmy/activities/community/announce_create_page | Announce | /c/main | 28b59b6e499f | /u/main | -',
    'lemmy/activities/create_or_update/update_page | Update | /u/lemmy_alpha | /post/1 | /c/main | /post/1/context',
    'lotide/activities/delete_note | Delete | /users/3 | /posts/12 | - | -',
    'mastodon/activities/create_note | Create | /felix | /107224289116410645 | - | 64635960:objectType=Conversation',
    'mastodon/activities/delete | Delete | /felix | /107773559874184870 | - | -',
    'mbin/activities/flag | Flag | /u/BentiGorlich | /post/4 | /c/test_mag | -',
    'mitra/activities/create_post | Create | /users/test | c4c76338956a | /c/pubtest0906 | c4d06a6602cb',
    'mobilizon/objects/event | Event | /@emorrp1 | - | - | -',
    'nodebb/objects/page | Article | /uid/1 | - | /category/2 | /topic/1',
    'peertube/objects/video | Video | /accounts/thelinuxexperiment | - | - | -',
    'pleroma/activities/create_note | Create | /users/nutomic | e58bc0650c2a | - | ceadf1fb4e56',
    'smithereen/activities/create_note | Create | /users/1 | /posts/66561 | - | -',
    'wordpress/activities/announce | Announce | /@pfefferle.org | /lemmy-part-4/#activity | /@pfefferle.org | -',
  ])('%s', async (row) => {
    const [file, ...ends] = row.split(' | ')
    const { type, actor, objects, audience, thread } = await readFile(`fediverse/${file}.json`)
    const found = [type, actor, objects[0]?.id, audience[0], thread]
    expect(found.map((value, index) => value?.slice(-ends[index].length) ?? '-')).toEqual(ends)
  })

  it('finds the inbox and key of every actor', async () => {
    const documents = filesIn('fediverse').map((file) => JSON.parse(bytesOf(file).toString()))
    const actors = documents.filter(({ type }) => actorTypes.includes(type))
    expect(actors.length).toBeGreaterThan(20)
    for (const node of actors) {
      const { inbox, keys } = readActor(await inPlainTerms(node))
      // The key of GNU social's group is another actor's.
      const pem = node.id.endsWith('gnusocial.test/actor/21') ? undefined : node.publicKey.publicKeyPem
      expect({ inbox, pem: keys[0]?.pem }).toEqual({ inbox: node.inbox, pem })
    }
  })

  it.each(Object.entries(unreadable))('%s is ignored: %s', async (file, reason) => {
    await expect(readFile(file)).rejects.toThrow(reason)
  })

  it.each(filesIn('activitystreams/fail'))('%s is refused, or read without its invalid parts', async (file) => {
    const outcome = await readFile(file).catch((error) => error)
    if (/at-top|character-set/.test(file)) return expect(outcome).toBeInstanceOf(ForaError)
    const { id, type, actor, thread, objects } = outcome
    expect(outcome).not.toBeInstanceOf(Error)
    for (const value of [id, type, actor, thread, objects[0]?.id]) expect(typeof value).toMatch(/string|undefined/)
  })
})
