import { generateKeyPairSync, randomUUID } from 'node:crypto'
import { signRequest } from '../../../relay/federation/signatures/schemes.ts'
import type { Scheme } from '../../../relay/federation/signatures/signature.ts'
import { type Json, serveOnLoopback } from '../loopback.ts'

export type ScriptedPeer = Awaited<ReturnType<typeof startScriptedPeer>>

export const newRsaKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 })

const sharedKey = newRsaKey()

/** A fediverse server that serves and sends exactly what a test tells it to, however wrong. */
export async function startScriptedPeer() {
  /** By URL: a document, or a function that answers. */
  const served = new Map<string, Json | ((request: Request) => Response)>()
  const fetched: string[] = []
  const delivered: Json[] = []
  const server = await serveOnLoopback(async (request) => {
    const found = served.get(request.url)
    if (request.method === 'GET') fetched.push(request.url)
    if (typeof found === 'function') return found(request)
    if (request.method === 'POST') {
      delivered.push(await request.json())
      return new Response(null, { status: 202 })
    }
    return Response.json(found ?? {}, {
      status: found ? 200 : 404,
      headers: { 'content-type': 'application/activity+json' },
    })
  })
  const newId = () => `${server.origin}/objects/${randomUUID()}`

  function serve(document: Json): Json {
    const whole = { '@context': 'https://www.w3.org/ns/activitystreams', id: newId(), ...document }
    served.set(whole.id, whole)
    return whole
  }

  function account(name: string, more: Json = {}, { publicKey, privateKey } = sharedKey) {
    const id = `${server.origin}/users/${name}`
    const key = { id: `${id}#main-key`, privateKey }
    const publicKeyPem = publicKey.export({ type: 'spki', format: 'pem' })
    const profile = { id, type: 'Person', preferredUsername: name, inbox: `${id}/inbox` }
    const document = serve({ ...profile, publicKey: { id: key.id, owner: id, publicKeyPem }, ...more })

    const address = `${name}@${server.host}`
    const links = [{ rel: 'self', type: 'application/activity+json', href: id }]
    const finger = `${server.origin}/.well-known/webfinger?${new URLSearchParams({ resource: `acct:${address}` })}`
    served.set(finger, { links })

    async function sign(
      inbox: string,
      activity: Json | string,
      { scheme = 'cavage' as Scheme, now = Date.now(), keyId = key.id } = {},
    ) {
      const body = typeof activity === 'string' ? activity : JSON.stringify({ id: newId(), actor: id, ...activity })
      const signed = await signRequest({
        method: 'POST',
        url: new URL(inbox),
        body,
        key: { ...key, id: keyId },
        scheme,
        now,
      })
      return { method: 'POST', body, headers: { 'content-type': 'application/activity+json', ...signed } }
    }

    return {
      id,
      address,
      /** Where WebFinger finds it. */
      finger,
      key,
      document,
      sign,
      /** Posts a signed activity, with an id and this actor unless it names others. */
      send: async (...args: Parameters<typeof sign>) => answerOf(await fetch(args[0], await sign(...args))),
      /** Serves a public note. */
      note: (rest: Json) => serve({ type: 'Note', attributedTo: id, to: 'as:Public', content: 'Hello', ...rest }),
    }
  }

  /** Makes NodeInfo name a software. */
  function runs(name: string) {
    const href = `${server.origin}/nodeinfo`
    served.set(`${server.origin}/.well-known/nodeinfo`, {
      links: [{ rel: 'http://nodeinfo.diaspora.software/ns/schema/2.0', href }],
    })
    served.set(href, { software: { name } })
  }

  return { ...server, runs, served, fetched, delivered, newId, serve, account }
}

export async function answerOf(response: Response): Promise<{ status: number; code?: string; detail?: string }> {
  const text = await response.text()
  const { code, detail } = text === '' ? ({} as Json) : JSON.parse(text)
  return { status: response.status, code, detail }
}
