import jsonld from 'jsonld'
import { describe, expect, it } from 'vitest'
import { expectSoundJsonLd, offline } from '../test/support/fediverse/json-ld.ts'
import { definitionsFor, foraContext2Document } from './context.ts'
import { exampleOf } from './example.ts'
import { contextAt } from './loader.ts'
import { iriOf } from './term.ts'
import * as urls from './urls.ts'
import { terms } from './vocabulary.ts'

const {
  activityStreamsContext,
  dataIntegrityContext,
  didContext,
  foraContext2: foraContext,
  multikeyContext,
  securityContext,
} = urls
const own = foraContext2Document['@context']

const orders = (items) =>
  items.length <= 1
    ? [items]
    : items.flatMap((first, index) => orders(items.toSpliced(index, 1)).map((rest) => [first, ...rest]))

/** With those of its scoped contexts. */
const definitionsIn = (context) =>
  Object.entries(context)
    .filter(([name]) => !name.startsWith('@'))
    .flatMap(([name, definition]) => [[name, definition], ...definitionsIn(definition?.['@context'] ?? {})])

describe("Fora's context", () => {
  it.each(terms.map((term) => [term.within ? `${term.within}.${term.name}` : term.name, term]))(
    'gives %s its IRI, in an example that survives expanding and compacting',
    async (_, term) => {
      const example = exampleOf(term)
      expect(JSON.stringify(await jsonld.expand(example, offline))).toContain(`"${iriOf(term)}"`)
      await expectSoundJsonLd(example)
    },
  )

  it('has no @vocab, and one term for each IRI', () => {
    expect(JSON.stringify(own)).not.toContain('@vocab')
    expect(new Set(terms.map(iriOf)).size).toBe(terms.length)
    expect(definitionsIn(own)).toHaveLength(terms.length)
  })

  it.each([activityStreamsContext, didContext, multikeyContext, dataIntegrityContext, securityContext])(
    'defines no term of %s otherwise',
    (url) => {
      const ours = new Map(definitionsIn(own))
      const shared = definitionsIn(contextAt(url)['@context']).filter(([name]) => ours.has(name))
      expect(shared.map(([name]) => [name, ours.get(name)])).toEqual(shared)
    },
  )

  it('means the same in any order with ActivityStreams and the DID contexts', async () => {
    const document = {
      id: 'did:example:1',
      type: 'Note',
      height: 3,
      alsoKnownAs: 'did:example:2',
      service: { id: 'did:example:1#host', type: 'ForaHost', serviceEndpoint: 'https://fora.example' },
      verificationMethod: { id: 'did:example:1#key', type: 'Multikey', publicKeyMultibase: 'z6Mk' },
      ...Object.fromEntries(terms.filter((t) => t.range !== 'class' && !t.within).map((t) => [t.name, t.example])),
    }
    const meanings = new Set()
    for (const order of orders([activityStreamsContext, didContext, multikeyContext, foraContext])) {
      meanings.add(JSON.stringify(await jsonld.expand({ '@context': order, ...document }, offline)))
    }
    expect([...meanings]).toEqual([expect.not.stringContaining('"_:')])
  })

  it('can be given inline, with only the terms that a document uses', async () => {
    const document = { type: 'Note', tally: { yes: 1 }, attachment: { type: 'VerifiableIdentityStatement' } }
    const inline = definitionsFor(document)
    expect(Object.keys(inline)).toEqual(['tally', 'yes', 'VerifiableIdentityStatement'])
    await expectSoundJsonLd({ '@context': [activityStreamsContext, inline], ...document })
  })
})

it.each([
  ['left as _:', { '@context': activityStreamsContext, type: 'Note', colour: 'red' }, 'undefined terms'],
  ['dropped', { '@context': foraContext, title: 'Leeks', colour: 'red' }, 'drops'],
  ['renamed', { '@context': foraContext, 'https://w3id.org/fora#title': 'Leeks' }, 'after compaction'],
])('the check of documents notices a term that is %s', async (_, document, complaint) => {
  await expect(expectSoundJsonLd(document)).rejects.toThrow(complaint)
})
