// The baseline, in a process of its own: a Group with the same two keys. Its keys and its profile stay in memory and
// it sends at once, with no queue, all of which favours it.
import { randomUUID } from 'node:crypto'
import { createFederation, generateCryptoKeyPair, MemoryKvStore } from '@fedify/fedify'
import { Announce, Create, Endpoints, Group, Note, PUBLIC_COLLECTION } from '@fedify/vocab'
import { listen } from '../../relay/http/server.ts'
import { takeOrders, text } from './sender.ts'

// Fedify would make a key of 4,096 bits, which signs several times more slowly than Fora's.
const rsa = { name: 'RSASSA-PKCS1-v1_5', modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1), hash: 'SHA-256' }
const keys = [await crypto.subtle.generateKey(rsa, true, ['sign', 'verify']), await generateCryptoKeyPair('Ed25519')]
const firstKnock = 'draft-cavage-http-signatures-12'
const federation = createFederation<undefined>({ kv: new MemoryKvStore(), allowPrivateAddress: true, firstKnock })
federation.setInboxListeners('/c/{identifier}/inbox', '/inbox')
federation
  .setActorDispatcher('/c/{identifier}', async (context, identifier) => {
    const id = context.getActorUri(identifier)
    const pairs = await context.getActorKeyPairs(identifier)
    return new Group({
      id,
      preferredUsername: identifier,
      name: 'Garden',
      inbox: context.getInboxUri(identifier),
      outbox: new URL(`${id}/outbox`),
      followers: new URL(`${id}/followers`),
      endpoints: new Endpoints({ sharedInbox: context.getInboxUri() }),
      publicKey: pairs[0]?.cryptographicKey,
      assertionMethods: pairs.map((pair) => pair.multikey),
    })
  })
  .setKeyPairsDispatcher(() => keys)

const server = await listen('127.0.0.1', 0)
server.serve((request) => federation.fetch(request, { contextData: undefined }))
const context = federation.createContext(new URL(`http://127.0.0.1:${server.port}`), undefined)
const actor = context.getActorUri('garden')
const fresh = (): { id: URL; to: URL } => ({ id: new URL(randomUUID(), actor), to: PUBLIC_COLLECTION })

takeOrders(actor.href, async (inboxes) => {
  const recipients = inboxes.map((inbox) => ({ id: new URL(`${inbox}/owner`), inboxId: new URL(inbox) }))
  const note = new Note({ ...fresh(), attribution: actor, content: text })
  for (const object of [new Create({ ...fresh(), actor, object: note }), note.id]) {
    const announce = new Announce({ ...fresh(), actor, object })
    await context.sendActivity({ identifier: 'garden' }, recipients, announce, { immediate: true })
  }
})
