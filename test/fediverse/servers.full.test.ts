// Fora's real output against what each server's source requires. None of those servers runs in this file.
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { z } from 'zod'
import { expectSoundJsonLd } from '../support/fediverse/json-ld.ts'
import { shapeOf } from '../support/fediverse/publishing-fixture.ts'
import * as lemmy from './lemmy-shapes.ts'
import { everyone, nodesIn, type Output, recordOutput } from './output.ts'
import { checkSignature, checkWebFinger, hostOf, proofHolds, some } from './requirements.ts'

const streams = 'https://www.w3.org/ns/activitystreams'
let out: Output

beforeAll(async () => {
  out = await recordOutput()
})
afterAll(() => out?.stop())

const sent = (shape: string) => some(out.activities.filter((activity) => shapeOf(activity) === shape))
const isOurs = (node) => node.id.startsWith(out.origin)
const announced = () => out.activities.filter(({ type, object }) => type === 'Announce' && object.id && isOurs(object))
const decision = () => out.served.get(`${out.group}/proposals/1/decision`)

describe('Mastodon', () => {
  it('finds the literal ActivityStreams context on everything', () => {
    for (const document of [...out.activities, ...out.served.values()]) expect(document['@context']).toContain(streams)
  })

  it('gets a valid username for each actor, which WebFinger leads back to it', async () => {
    expect(new Set(out.actors.map(({ type }) => type))).toEqual(new Set(['Group', 'Service', 'Person', 'Application']))
    for (const actor of out.actors) {
      expect(actor.preferredUsername).toMatch(/^\w+([.-]+\w+)*$/)
      await checkWebFinger(actor)
    }
  })

  it('gets signatures over the target, the date and the digest', () => {
    for (const delivery of out.deliveries) {
      const { covered } = checkSignature(delivery, out.served)
      expect(covered).toEqual(expect.arrayContaining(['(request-target)', 'date', 'digest']))
    }
  })

  it("gets posts and decisions as the Group's public boosts of Notes that it can fetch", () => {
    const boosts = sent('Announce')
    expect(boosts.map(({ object }) => object)).toEqual(expect.arrayContaining([out.post.id, decision().id]))
    for (const boost of boosts) expect(boost).toMatchObject({ actor: out.group, to: [everyone] })
    for (const note of out.notes) expect([hostOf(note.attributedTo), note.to]).toEqual([hostOf(note.id), [everyone]])
  })

  it('finds a title in the content, since it ignores the name of a Note', () => {
    expect(out.post.content).toContain('Leeks &amp; &lt;onions&gt;')
    expect(decision().content).toContain('passed: Tidy up')
  })

  it('gets each edit and deletion from its author, and an edit with its date', () => {
    const [edit] = sent('Update Note')
    expect(edit).toMatchObject({
      actor: out.post.attributedTo,
      object: { id: out.post.id, updated: expect.any(String) },
    })
    const authors = new Map(out.notes.map(({ id, attributedTo }) => [id, attributedTo]))
    const deletions = sent('Delete').map(({ actor, object }) => `${actor} ${object}`)
    for (const { object } of sent('Announce Delete')) {
      expect(deletions).toContain(`${authors.get(object.object)} ${object.object}`)
    }
  })

  it('is never sent a bare Block, which it would take for a personal one', () => {
    expect(sent('Announce Block')).toHaveLength(2)
    expect(out.activities.filter(({ type }) => type === 'Block')).toEqual([])
  })

  it("gets a Move that the new actor's aliases confirm", async () => {
    const [{ actor, object, target }] = sent('Move')
    expect([object, out.served.get(actor).movedTo]).toEqual([actor, target])
    expect((await (await fetch(target)).json()).alsoKnownAs).toContain(actor)
  })
})

describe('Lemmy', () => {
  const parse = (shape: z.ZodType, value: unknown) =>
    expect(shape.safeParse(value).error?.message, JSON.stringify(value)).toBeUndefined()

  it('reads the community, its moderators and its outbox', async () => {
    const group = out.served.get(out.group)
    parse(lemmy.group, group)
    expect((await checkWebFinger(group)).properties).toEqual({ [`${streams}#type`]: 'Group' })
    parse(lemmy.collection(z.url()), out.served.get(group.attributedTo))
    parse(lemmy.collection(lemmy.announce), out.served.get(group.outbox))
    for (const { object } of out.served.get(group.outbox).orderedItems) parse(lemmy.post, object.object)
    parse(lemmy.accept, some(sent('Accept Follow').filter(({ actor }) => actor === out.group))[0])
  })

  it('reads every announced activity, each by a Person or Service that names the Group first', () => {
    for (const announce of announced()) {
      parse(lemmy.announce, announce)
      const { actor, cc, audience } = announce.object
      parse(lemmy.person, out.served.get(actor))
      expect([announce.actor, cc[0], audience]).toEqual(Array(3).fill(out.group))
    }
    expect([...new Set(announced().map(({ object }) => shapeOf(object)))].sort()).toEqual([
      ...['Add', 'Block', 'Create Note', 'Delete', 'Like', 'Remove'],
      ...['Undo Block', 'Undo Delete', 'Undo Like', 'Update Group', 'Update Note'],
    ])
  })

  it('gets titles as plain text, and a decision as a post of its own', () => {
    const named = sent('Announce Create Note').map(({ object }) => [object.object.id, object.object.name])
    expect(named).toContainEqual([out.post.id, 'Leeks & <onions>'])
    expect(named).toContainEqual([decision().id, 'Proposal 1 passed: Tidy up'])
    parse(lemmy.post, decision())
  })

  it("tells a moderator's removal from an author's deletion by its summary", () => {
    const moderators = out.served.get(`${out.group}/moderators`).orderedItems
    const kinds = sent('Announce Delete').map(
      ({ object }) => `${'summary' in object} ${moderators.includes(object.actor)}`,
    )
    expect(new Set(kinds)).toEqual(new Set(['true true', 'false false']))
  })

  it('gets each activity once, under an id of its own, signed by its own actor', () => {
    // A post that returns is sent again, for servers that know no Undo of a Delete.
    const ids = out.activities.filter((activity) => activity.object.object).map(({ id }) => id)
    expect(ids).toEqual([...new Set(ids)])
    for (const delivery of out.deliveries) {
      expect(checkSignature(delivery, out.served).signer).toBe(delivery.activity.actor)
      expect(hostOf(delivery.activity.id)).toBe(hostOf(delivery.activity.actor))
    }
  })

  it("gets a guest's reply inside the Group's Announce", () => {
    expect(sent('Announce Create Note').map(({ object }) => object.actor)).toContain(out.guest.id)
  })
})

describe('GoToSocial', () => {
  it('is asked with signed GETs, by an actor that it can fetch without one', () => {
    for (const request of some(
      out.fetches.filter(({ headers }) => headers.get('signature').includes(`${out.origin}/`)),
    )) {
      const covered = expect.arrayContaining(['(request-target)', 'host', 'date'])
      expect(checkSignature(request, out.served)).toEqual({ signer: `${out.origin}/actor`, covered })
    }
  })

  it('finds one public key on each actor, which the actor owns', () => {
    for (const { id, publicKey } of out.actors) {
      expect(publicKey).toMatchObject({
        owner: id,
        publicKeyPem: expect.stringMatching(/^-----BEGIN PUBLIC KEY-----\n/),
      })
    }
  })

  it('is posted to with a content type that it takes', () => {
    const types = out.deliveries.map(({ headers }) => headers.get('content-type'))
    expect(new Set(types)).toEqual(new Set(['application/activity+json']))
  })

  it('gets no post that was updated before it was published', () => {
    for (const { published, updated } of some(out.notes.filter((note) => note.updated))) {
      expect(Date.parse(updated)).toBeGreaterThanOrEqual(Date.parse(published))
    }
  })

  it('gets an Accept that repeats the Follow, from the actor that was followed', () => {
    for (const { actor, object } of sent('Accept Follow')) {
      expect(object).toMatchObject({ id: expect.any(String), actor: out.guest.id, object: actor })
    }
  })

  it("is told of a member's answer by a mention", () => {
    const [{ object }] = some(sent('Create Note').filter(({ object }) => object.content.includes('Welcome.')))
    expect(object.tag).toEqual([{ type: 'Mention', href: out.guest.id, name: `@guest@${hostOf(out.guest.id)}` }])
    expect(object.cc).toContain(out.guest.id)
  })
})

describe('Mitra', () => {
  it("verifies every activity's proof with a Multikey that its actor controls", () => {
    for (const activity of out.activities) {
      const { actor, proof } = activity
      const key = out.served.get(actor).assertionMethod.find(({ id }) => id === proof.verificationMethod)
      expect(key).toMatchObject({ type: 'Multikey', controller: actor })
      expect(proof).toMatchObject({ cryptosuite: 'eddsa-jcs-2022', '@context': activity['@context'] })
      expect([activity, { ...activity, id: 'x' }].map((one) => proofHolds(one, key.publicKeyMultibase))).toEqual([
        true,
        false,
      ])
    }
  })

  it('reads every actor, and finds RFC 9421 among its capabilities', () => {
    for (const actor of out.actors) {
      expect(actor).toMatchObject({
        preferredUsername: expect.stringMatching(/^[\w.-]{1,100}$/),
        outbox: expect.any(String),
      })
      const listed = (actor.generator ?? actor).implements.map(({ href }) => href)
      expect(listed).toContain('https://datatracker.ietf.org/doc/html/rfc9421')
    }
  })

  it('finds an identity statement about the actor, signed by its subject', () => {
    const { id, attachment } = out.served.get(out.post.attributedTo)
    const [signer, multikey] = attachment[0].proof.verificationMethod.split('#')
    expect(attachment).toMatchObject([{ type: 'VerifiableIdentityStatement', subject: signer, alsoKnownAs: id }])
    expect(proofHolds(attachment[0], multikey)).toBe(true)
  })

  it("can fetch an activity that a thread's owner adds, and the thread is that owner's", () => {
    for (const { actor, object, target } of sent('Add Create Note').filter(({ object }) => isOurs(object))) {
      expect(out.served.get(target.id)).toMatchObject({ attributedTo: actor, collectionOf: 'Activity' })
      expect(out.served.get(object.id)?.type ?? out.gone.get(object.id)).toBeOneOf(['Create', 410])
    }
  })

  it("fills in a thread from a post's contextHistory", () => {
    const { orderedItems } = out.served.get(out.post.contextHistory)
    expect(orderedItems.map(shapeOf)).toEqual(Array(4).fill('Add Create Note'))
  })
})

describe('NodeBB', () => {
  it('gets an id, a type, an actor and an object, with the key on the actor itself', () => {
    for (const delivery of out.deliveries) {
      expect(Object.keys(delivery.activity)).toEqual(expect.arrayContaining(['id', 'type', 'actor', 'object']))
      // It reads no other scheme, and cuts the header at its commas.
      expect(delivery.headers.get('signature').split(',')).toContain(`keyId="${delivery.activity.actor}#main-key"`)
    }
  })

  it('is given objects for its own spelling of Accept', async () => {
    const headers = { accept: `application/ld+json; profile="${streams}"` }
    for (const id of [out.group, out.post.id, out.post.context]) {
      expect(await (await fetch(id, { headers, redirect: 'manual' })).json()).toEqual(out.served.get(id))
    }
  })

  it("makes a topic of a post's context, whose earliest item is the first post", () => {
    const { type, orderedItems } = out.served.get(out.post.context)
    expect([type, orderedItems.length, orderedItems[0].id]).toEqual(['OrderedCollection', 4, out.post.id])
    const dates = orderedItems.flatMap(({ published }) => published ?? [])
    expect(dates).toEqual(dates.toSorted())
  })

  it('files each post under the Group, by one author, with lists of recipients', () => {
    const lists = { to: expect.any(Array), cc: expect.any(Array) }
    for (const note of out.notes) {
      expect(note).toMatchObject({ audience: out.group, attributedTo: expect.any(String), ...lists })
    }
  })
})

describe('a JSON-LD processor that is offline', () => {
  it('loses no term of any activity, actor, post or collection', async () => {
    const documents = [...out.activities, ...out.served.values()]
    expect(documents.length).toBeGreaterThan(100)
    for (const document of documents) await expectSoundJsonLd(document)
  })

  it('loses no term of any signed object', async () => {
    const stored = out.world.hosts[0].context.db.prepare('SELECT activity FROM objects').pluck().all()
    // An erased object leaves spaces.
    const objects = stored.filter((text) => text.trim()).map((text) => JSON.parse(text))
    expect([...new Set(objects.map(shapeOf))].sort()).toMatchInlineSnapshot(`
      [
        "Add VerifiableIdentityStatement",
        "Create Document",
        "Create Note",
        "Delete",
        "Flag",
        "Follow",
        "Like",
        "Move",
        "Undo Follow",
        "Undo Like",
        "Update Note",
        "Update Person",
      ]
    `)
    for (const object of objects) await expectSoundJsonLd(object)
  })

  it('loses no term of any version of a DID document', async () => {
    const { did, members } = out.world
    const accept = 'application/did-resolution'
    let versions = 0
    for (const subject of [did, ...Object.values(members).map((member) => member.did)]) {
      for (let query = ''; ; versions++) {
        const response = await fetch(`${out.origin}/1.0/identifiers/${subject}${query}`, { headers: { accept } })
        if (response.status === 404) break
        const { didDocument, didDocumentMetadata } = await response.json()
        await expectSoundJsonLd(didDocument)
        query = `?versionId=${didDocumentMetadata.versionId - 1}`
      }
    }
    expect(versions).toBeGreaterThan(12)
  })
})

describe('every id that a host publishes', () => {
  it('is in normal form, without a fragment unless it is a key', () => {
    const nodes = [...out.activities, ...out.served.values()].flatMap(nodesIn).filter((node) => node.id && isOurs(node))
    for (const { id, publicKeyPem, publicKeyMultibase } of nodes) {
      expect([new URL(id).href, id.includes('#')]).toEqual([id, Boolean(publicKeyPem ?? publicKeyMultibase)])
    }
  })

  it('gives the object of that id, unless it has been withdrawn', () => {
    for (const [address, { id }] of out.served) if (!address.includes('/original')) expect(id).toBe(address)
    const deleted = sent('Delete').map(({ object }) => object)
    const sentIds = out.activities.flatMap(nodesIn).map(({ id }) => id)
    const isWithdrawn = ([address, status]) =>
      status === 410
        ? deleted.some((post) => address.startsWith(post))
        : sentIds.includes(address) && address.includes('/activities/')
    expect([...out.gone].filter((entry) => !isWithdrawn(entry))).toEqual([])
    for (const { id } of sent('Announce Update Note')) expect(out.served.has(id)).toBe(true)
  })
})
