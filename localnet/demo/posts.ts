import { accessThroughHosts } from '../../member-client/access.ts'
import { CommunityClient } from '../../member-client/community.ts'
import { HostPool } from '../../member-client/hosts.ts'
import { identityOf, openDevice } from '../../member-client/identity.ts'
import type { Participant } from '../../member-client/social/participant.ts'
import { say } from '../../member-client/social/publish.ts'
import type { Did } from '../../protocol/did.ts'
import type { Statement } from '../../protocol/objects/statements.ts'
import type { Demo } from '../../web/demo.ts'

/** What the demo's members have written so far, sent as any client sends it. */
export async function writeFirstPosts(did: Did, hosts: readonly string[], members: Demo['members']): Promise<void> {
  const community = await CommunityClient.open(accessThroughHosts(new HostPool(hosts)), did)
  const cast = new Map<string, Participant>()
  for (const { handle, did, secrets } of members) {
    cast.set(handle, { community, identity: identityOf(did, await openDevice(secrets)) })
  }
  const as = async (handle: string, statement: Statement): Promise<string> =>
    (await say(cast.get(handle) as Participant, statement)).id

  const welcome = await as('alice', {
    kind: 'post',
    title: 'Welcome to the garden',
    text: 'Every post here is signed by its author and kept by **both** hosts. Write on one, and read it on the other.',
  })
  const slugs = await as('carol', {
    kind: 'post',
    title: 'Slugs have had every one of my lettuces',
    text: 'So far I have tried:\n\n- copper tape\n- eggshells\n- asking nicely\n\nWhat works for you?',
  })
  const torch = await as('dave', { kind: 'post', parent: slugs, text: 'A torch and a bucket, an hour after dark.' })
  await as('carol', { kind: 'post', parent: torch, text: 'Forty-one last night. Thank you, I think.' })
  await as('erin', { kind: 'post', text: 'Spare runner bean seedlings by the shed. Help yourselves.' })
  await Promise.all([
    as('erin', { kind: 'post', parent: 'proposal-4', text: 'I can fetch it on Saturday if this passes.' }),
    as('bob', { kind: 'like', post: welcome }),
    as('carol', { kind: 'like', post: torch }),
    as('alice', { kind: 'follow', target: cast.get('carol')?.identity.did as Did }),
  ])
}
