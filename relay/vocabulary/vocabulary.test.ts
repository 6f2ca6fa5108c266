import { decodeHTML } from 'entities'
import jsonld from 'jsonld'
import { Parser, Writer } from 'n3'
import { expect, it } from 'vitest'
import { foraContextDocument } from '../../contexts/context.ts'
import { exampleOf } from '../../contexts/example.ts'
import { iriOf } from '../../contexts/term.ts'
import { terms } from '../../contexts/vocabulary.ts'
import { createVocabulary } from './vocabulary.ts'

const { routes } = createVocabulary()
const get = (path, accept = '*/*') => routes.request(path, { headers: { accept } })
const text = async (path) => (await get(path)).text()
const triples = (source) => new Parser().parse(source)
const lines = (quads) => new Writer({ format: 'N-Triples' }).quadsToString(quads).trim().split('\n').sort()

it('serves the context to any origin', async () => {
  const response = await get('/ns/v1')
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'application/ld+json',
    'access-control-allow-origin': '*',
  })
  expect(await response.json()).toEqual(foraContextDocument)
})

it('says the same about every term in Turtle and in JSON-LD', async () => {
  const turtle = triples(await text('/ns.ttl'))
  const fromJsonLd = await jsonld.toRDF(JSON.parse(await text('/ns.jsonld')), {
    format: 'application/n-quads',
    safe: true,
  })
  expect(lines(turtle)).toEqual(lines(triples(fromJsonLd)))
  const examples = turtle.filter(({ predicate }) => predicate.value.endsWith('#example'))
  expect(examples.map(({ subject, object }) => [subject.value, JSON.parse(object.value)])).toEqual(
    terms.map((term) => [iriOf(term), exampleOf(term)]),
  )
})

it('shows every term and its example under an anchor of its own', async () => {
  const sections = [...(await text('/ns')).matchAll(/<section id="(\w+)">.*?<pre>(.*?)<\/pre>/gs)]
  expect(sections.map(([, , example]) => JSON.parse(decodeHTML(example)))).toEqual(terms.map(exampleOf))
  const anchors = sections.map(([, anchor]) => anchor)
  expect(new Set(anchors).size).toBe(terms.length)
  expect(anchors).toEqual(expect.arrayContaining(['rules', 'rulesThreshold', 'thread']))
})

it.each([
  ['*/*', 'text/html'],
  ['text/html,application/xhtml+xml,*/*;q=0.8', 'text/html'],
  ['text/turtle', 'text/turtle'],
  ['text/turtle;q=0.5, application/ld+json', 'application/ld+json'],
  ['image/png', 'text/html'],
])('answers Accept: %s with %s', async (accept, type) => {
  const { headers } = await get('/ns', accept)
  expect([headers.get('content-type').split(';')[0], headers.get('vary')]).toEqual([type, 'accept'])
})
