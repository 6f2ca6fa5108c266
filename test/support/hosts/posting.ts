import type { Identity } from '../../../member-client/identity.ts'
import { signObject } from '../../../protocol/objects/signed-object.ts'
import { signRequest } from '../../../protocol/requests/signed-request.ts'
import type { Json } from '../loopback.ts'

/** A post that can be handed to any host, any number of times. */
export async function writePost(community: string, author: Identity, text: string) {
  const draft = { author: author.did, community, published: Date.now(), statement: { kind: 'post', text } as const }
  const { id, activity } = await signObject(draft, author.device)
  const body = Buffer.from(JSON.stringify(activity))
  const path = `/api/v1/communities/${community}/outbox`
  return {
    id,
    text,
    activity,
    async sendTo(host: string, signedFor = host) {
      const signature = await signRequest({ method: 'POST', url: signedFor + path, body }, author, Date.now())
      return fetch(host + path, { method: 'POST', body, headers: { ...signature, 'content-type': 'application/json' } })
    },
  }
}

/** The ids of every post in a host's feed, with repeats if it has any. */
export async function feedIds(host: string, community: string) {
  const ids: string[] = []
  for (let after: string | undefined = ''; after !== undefined; ) {
    const page: Json = await (await fetch(`${host}/api/v1/communities/${community}/feed?limit=100${after}`)).json()
    ids.push(...page.items.map(({ id }: Json) => id))
    after = page.next ? `&after=${page.next}` : undefined
  }
  return ids
}
