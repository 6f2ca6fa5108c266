import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { activityStreamsContext as activityStreams } from '../../contexts/urls.ts'
import { ForaError } from '../errors.ts'
import { readActor, readCapabilities, rfc9421 } from './actor.ts'
import { inPlainTerms } from './expansion.ts'
import { parseDocument } from './parse.ts'
import { isPublic, read } from './read.ts'
import { irisOfTerm } from './terms.ts'
import { textOf, timeOf } from './values.ts'

const at = (path: string) => `https://a.example/${path}`

describe('the reader', () => {
  it.each([
    ['a bare id', (id) => id],
    ['a node', (id) => ({ id, type: 'Object' })],
    ['a link', (id) => ({ type: 'Link', id: at('the-link-itself'), href: id })],
    ['an array', (id) => [null, { href: [id] }, at('second')]],
  ])('takes %s wherever an object is named', (_, as) => {
    const names = ['actor', 'object', 'audience', 'context', 'inReplyTo', 'target']
    const reading = read({ type: ['x:Odd', 'Add'], ...Object.fromEntries(names.map((name) => [name, as(at(name))])) })
    const { type, actor, objects, audience, thread, inReplyTo, target } = reading
    expect([type, actor, objects[0]?.id, audience[0], thread, inReplyTo, target]).toEqual(['Add', ...names.map(at)])
  })

  const collection = { type: 'OrderedCollection', id: at('t'), attributedTo: at('owner') }
  it.each([
    ['FEP-7888, the first of several', { type: 'Note', context: [at('t'), at('other')] }],
    ['FEP-76ea, before a context', { type: 'Note', context: at('other'), thread: at('t') }],
    ['FEP-171b, on the first post', { type: 'Note', contextHistory: at('t') }],
    ['FEP-171b, on an Add', { type: 'Add', object: { type: 'Create', object: at('n') }, target: collection }],
    ['FEP-400e, on a post', { type: 'Note', target: collection }],
    ['FEP-400e, on a Remove', { type: 'Remove', object: at('n'), target: collection }],
    ['FEP-1b12', { type: 'Announce', object: { type: 'Create', object: { type: 'Page', context: at('t') } } }],
  ])('finds the thread as in %s', (_, node) => expect(read(node).thread).toBe(at('t')))

  it('takes no other target for a thread', () => {
    expect(read({ type: 'Add', object: at('mod'), target: at('moderators') }).thread).toBeUndefined()
    expect(read({ type: 'Move', target: collection }).thread).toBeUndefined()
  })

  it('finds the root on the thread', () => {
    expect(read({ type: 'Note', thread: { id: at('t'), root: at('r') } }).root).toBe(at('r'))
  })

  it('knows the public in each spelling', () => {
    const spellings = ['Public', 'as:Public', `${activityStreams}#Public`, at('Public')]
    expect(spellings.map((cc) => isPublic(read({ cc })))).toEqual([true, true, true, false])
  })

  it('reads times in UTC unless they say otherwise', () => {
    const times = ['1970-01-01T00:01:00', '1970-01-01T01:01:00.5+01:00', 'May 1', '2024-13-45T00:00:00Z']
    expect(times.map(timeOf)).toEqual([60, 60, undefined, undefined])
  })

  it('reads capabilities as links, nodes or bare ids, however the RFC is cited', () => {
    const cited = [{ href: rfc9421 }, { id: 'urn:ietf:rfc:9421' }, 'https://doi.org/10.17487/RFC9421']
    for (const one of cited) expect(readCapabilities({ generator: { implements: [one] } })).toEqual([rfc9421])
    expect(readCapabilities({ implements: 'urn:ietf:rfc:94210' })).not.toContain(rfc9421)
  })

  it("leaves out keys that are not the actor's own", () => {
    const publicKey = [{ id: '#own' }, { id: 'https://b.example/key' }, { id: at('key'), owner: at('other') }]
    const { keys } = readActor({ id: at('u'), type: 'Person', inbox: at('inbox'), publicKey })
    expect(keys.map(({ id }) => id)).toEqual([at('u#own')])
  })

  it('refuses deep nesting', () => {
    const deep = Buffer.from(`{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`)
    expect(() => parseDocument(deep)).toThrow('nested more than 32 levels')
  })

  it('reads or refuses any JSON', async () => {
    const key = fc.constantFrom(...irisOfTerm.keys(), '@context', '@id', '@list', '@graph', 'as:name', '__proto__')
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof({ maxDepth: 4 }, key, fc.jsonValue({ maxDepth: 1 }), fc.array(tie('value')), tie('node')),
      node: fc.dictionary(key, tie('value'), { maxKeys: 5 }),
    }))
    const property = fc.asyncProperty(fc.dictionary(key, value, { maxKeys: 6 }), async (document) => {
      try {
        readActor(read(await inPlainTerms(parseDocument(Buffer.from(JSON.stringify(document))))).node)
      } catch (error) {
        expect(error).toBeInstanceOf(ForaError)
      }
    })
    await fc.assert(property, { seed: 1, numRuns: 200 })
  })
})

describe('JSON-LD', () => {
  it('is not run when the contexts only add terms', async () => {
    const added = { toot: 'http://joinmastodon.org/ns#', sensitive: 'as:sensitive', '@language': 'und' }
    const document = { '@context': [activityStreams, at('unknown-context'), added], type: 'Note' }
    expect(await inPlainTerms(document)).toBe(document)
  })

  it.each([
    [
      'aliases',
      { kind: '@type', body: 'as:content', by: { '@id': 'as:attributedTo', '@type': '@id' } },
      { kind: 'Note', body: 'Hi', by: at('u') },
    ],
    [
      'a prefix of its own',
      { x: `${activityStreams}#` },
      { '@type': 'x:Note', 'x:content': 'Hi', 'x:attributedTo': { '@id': at('u') } },
    ],
    [
      'a term with another meaning',
      { content: at('weight'), text: 'content2', content2: 'as:content' },
      { type: 'Note', content: '3 kg', text: 'Hi', attributedTo: at('u') },
    ],
  ])('reads a document with %s', async (_, context, body) => {
    const { type, actor, node } = read(await inPlainTerms({ '@context': [activityStreams, context], ...body }))
    expect([type, actor, textOf(node, 'content')]).toEqual(['Note', at('u'), 'Hi'])
  })

  it.each(['https://w3id.org/fep/844e/implements', 'https://w3id.org/fep#implements'])('reads %s', async (iri) => {
    const document = { '@context': activityStreams, generator: { [iri]: { href: 'urn:ietf:rfc:9421' } } }
    expect(readCapabilities(await inPlainTerms(document))).toEqual([rfc9421])
  })

  it('names the term and both contexts of a @protected conflict', async () => {
    const context = [activityStreams, 'https://www.w3.org/ns/did/v1', { controller: at('remote-control') }]
    await expect(inPlainTerms({ '@context': context, type: 'Note' })).rejects.toThrow(
      '"controller" is protected by https://www.w3.org/ns/did/v1, and defined otherwise by the inline context at position 3',
    )
  })
})
