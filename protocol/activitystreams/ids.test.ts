import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { resolveFragment } from './fragments.ts'
import { isSameOrigin, normaliseId, originOf } from './ids.ts'

describe('an id in normal form', () => {
  it.each([
    ['HTTPS://Social.Example/Users/A', 'https://social.example/Users/A'],
    ['https://a.example:443/x', 'https://a.example/x'],
    ['http://a.example:80/x', 'http://a.example/x'],
    ['https://a.example:/x', 'https://a.example/x'],
    ['https://a.example:80/x', 'https://a.example:80/x'],
    ['https://a.example', 'https://a.example/'],
    ['https://a.example?c=148', 'https://a.example/?c=148'],
    ['https://a.example/a/./b/../c/%2e%2E/d', 'https://a.example/a/d'],
    ['https://a.example/%7Ea%2db%2f%c3%a9#%6Bey', 'https://a.example/~a-b%2F%C3%A9#key'],
    ['https://bücher.example/é', 'https://xn--bcher-kva.example/%C3%A9'],
    ["https://a.example/x?b=2&a='%7e/../", "https://a.example/x?b=2&a='%7e/../"],
    ['https://a.example/x/?#', 'https://a.example/x/?#'],
    ['TAG:a.example,2024:Post/../1', 'tag:a.example,2024:Post/../1'],
    ['Public', 'https://www.w3.org/ns/activitystreams#Public'],
    ['as:Public', 'https://www.w3.org/ns/activitystreams#Public'],
  ])('%s is %s', (id, normal) => expect(normaliseId(id)).toBe(normal))

  it('stays as it is, with its origin', () => {
    const piece = fc.constantFrom(...'/ . .. % %2e %2F %25 %41 4 1 ? # : @ \\ a É [ ] 443'.split(' '), ' ', '\t')
    const odd = fc.array(piece).map((pieces) => `https://a${pieces.join('')}`)
    const anyId = fc.oneof(odd, fc.webUrl({ withFragments: true, withQueryParameters: true }), fc.string())
    fc.assert(
      fc.property(anyId, (id) => {
        expect(normaliseId(normaliseId(id))).toBe(normaliseId(id))
        expect(originOf(normaliseId(id))).toBe(originOf(id))
      }),
      { seed: 1, numRuns: 3000 },
    )
  })

  it.each([
    'https://a.example@b.example/',
    'https://a.example\\@b.example/',
    'https://a.example.b.example/',
    'https://a.example:8443/',
    'http://a.example/',
    'https:a.example',
  ])('does not take %s for a.example', (id) => expect(isSameOrigin(id, 'https://a.example/')).toBe(false))

  it('gives no shared origin to ids that cannot be fetched', () => {
    expect(isSameOrigin('urn:uuid:1', 'urn:uuid:1')).toBe(false)
  })
})

describe('a fragment', () => {
  const id = 'https://a.example/u'
  const document = {
    id,
    key: 'the property',
    publicKey: { id: 'HTTPS://a.example:443/u#key' },
    tag: [{ id: '#relative' }, { 'a/b': { '~c d': 7 } }],
    '/tag': 'a property that looks like a pointer',
  }

  it.each([
    ['', document],
    ['#key', document.publicKey],
    ['#relative', document.tag[0]],
    ['#publicKey', document.publicKey],
    ['#/tag', document['/tag']],
    ['#/tag/1/a~1b/~0c%20d', 7],
  ])('%s is an embedded id, else a property, else a pointer', (fragment, found) => {
    expect(resolveFragment(document, id + fragment)).toBe(found)
  })

  it('finds any value by the pointer that is written for it', () => {
    const token = (key: string) => encodeURIComponent(key.replaceAll('~', '~0').replaceAll('/', '~1'))
    const key = fc.oneof(fc.string({ unit: 'grapheme' }), fc.string({ unit: fc.constantFrom(...'~/01%#?') }))
    const property = fc.property(fc.array(key, { minLength: 1, maxLength: 4 }), (path) => {
      const nested = path.reduceRight((inner, name) => ({ [name]: inner }), 7)
      expect(resolveFragment({ top: nested }, `${id}#/top/${path.map(token).join('/')}`)).toBe(7)
    })
    fc.assert(property, { seed: 1, numRuns: 500 })
  })

  it.each(['#likes/1', '#/tag/01', '#/tag/length', '#constructor', '#/__proto__', '#%ff'])(
    '%s is opaque',
    (fragment) => {
      expect(resolveFragment(document, id + fragment)).toBeUndefined()
    },
  )
})
