import { afterAll, beforeAll, it } from 'vitest'
import { type FederatedHost, startFederatedHost } from '../support/fediverse/federated-host.ts'
import { ScriptedCommunity } from '../support/hosts/scripted-community.ts'
import { playFedifyStory, schemes } from './fedify-story.ts'

const script = new ScriptedCommunity()
const ada = script.member('ada')
let first: FederatedHost
let second: FederatedHost

beforeAll(async () => {
  first = await startFederatedHost(script)
  second = await startFederatedHost(script, { peers: [first.origin] })
})
afterAll(() => Promise.all([first.stop(), second.stop()]))

async function post(text: string) {
  const object = await ada.post(text, { title: 'Sowing' }, { published: Date.now() })
  await second.send(object)
  return object.id
}

it.each(schemes)('Fedify follows, receives, replies, edits, deletes and unfollows, with $scheme', (options) => {
  const { did, urls } = first.community
  return playFedifyStory({ community: did, hosts: [first.origin, second.origin], group: urls.group, post }, options)
})
