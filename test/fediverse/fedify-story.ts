// An independent server's whole life with a community, seen only through what its hosts serve.
import * as as from '@fedify/vocab'
import { expect, onTestFinished } from 'vitest'
import { type FedifyPeerOptions, startFedifyPeer } from '../support/fediverse/fedify-peer.ts'
import { expectSoundJsonLd } from '../support/fediverse/json-ld.ts'
import { eventually } from '../support/fediverse/publishing-fixture.ts'

export interface Stage {
  readonly community: string
  readonly hosts: readonly string[]
  /** The Group on the first host. */
  readonly group: string
  /** Writes a member's post on the second host, and gives its id. */
  post(text: string): Promise<string>
}

export const schemes = [
  { scheme: 'cavage', signedFetch: true },
  { scheme: 'rfc9421', proofs: true },
] as const

const get = async (url: string) => (await fetch(url)).json()

export async function playFedifyStory({ community, hosts, group, post }: Stage, options: FedifyPeerOptions) {
  const peer = await startFedifyPeer(options)
  onTestFinished(peer.close)
  await peer.follow(group)
  expect(await get(`${group}/followers`)).toMatchObject({ totalItems: 1 })

  const text = `Leeks, by ${options.scheme}`
  const id = await post(text)
  const url = `${group}/posts/${id}`
  const { activity } = await peer.waitFor((json) => json.type === 'Announce' && json.object.object?.id === url)
  const note = await ((await activity.getObject()) as as.Create).getObject()
  expect(note).toBeInstanceOf(as.Note)
  expect(String(note?.content)).toContain(text)
  await peer.waitFor((json) => json.type === 'Announce' && json.object === url)
  expect(await peer.lookUp(String(note?.attributionId))).toBeInstanceOf(as.Person)

  const shownOnEveryHost = (texts: string[]) =>
    eventually(async () => {
      for (const host of hosts) {
        const { items } = await get(`${host}/api/v1/communities/${community}/posts/${id}/thread`)
        expect(items.map(({ content }) => content?.text)).toEqual(texts)
      }
    })
  const reply = await peer.post(group, 'Which kind?', url)
  await shownOnEveryHost(['Which kind?'])
  await peer.waitFor((json) => json.type === 'Announce' && json.object.object?.id === reply)
  await peer.edit(group, reply, 'Which variety?')
  await shownOnEveryHost(['Which variety?'])
  await peer.delete(group, reply)
  await shownOnEveryHost([])
  await peer.waitFor((json) => json.type === 'Remove' && json.object === reply)

  await peer.unfollow(group)
  expect(await get(`${group}/followers`)).toMatchObject({ totalItems: 0 })
  const ours = peer.knocks.filter(({ scheme }) => scheme === options.scheme)
  expect(ours.filter(({ status }) => status !== 202)).toEqual([])
  // A guest's activity is passed on unchanged, with whatever contexts it cites.
  for (const { json } of ours) if (json.object['@context'] === undefined) await expectSoundJsonLd(json)
}
