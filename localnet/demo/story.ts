// What the demo's community is, and what has happened in it so far.
import type { Founder } from '../../contracts-abi/community.ts'
import type { CommunityClient } from '../../member-client/community.ts'
import { presets } from '../../protocol/community/presets.ts'
import { type Charter, type Founding, holdVote, type LocalMember } from '../founding.ts'

export const handles = ['alice', 'bob', 'carol', 'dave', 'erin'] as const

export type Cast = Readonly<Record<(typeof handles)[number], LocalMember>>

const offices: Readonly<Record<string, Partial<Founder>>> = { alice: { admittor: 10 } }

const rules = ['Be kind, and assume that others mean well.', 'Keep to gardening and to running the garden.']

function charter(seedHosts: string[]): Charter {
  return {
    profile: {
      name: 'Riverside Gardeners',
      handle: 'garden',
      summary: 'A made-up community garden, here to be tried out. Its members decide everything by vote.',
    },
    parameters: { ...presets['co-op'].parameters, enrolment: 'admittors' },
    rules,
    contentKinds: ['text', 'image'],
    seedHosts,
  }
}

export async function foundGarden(
  founding: Founding,
  hosts: string[],
): Promise<{ community: CommunityClient; cast: Cast }> {
  const members = await Promise.all(handles.map((handle) => founding.createMember(handle)))
  const cast = Object.fromEntries(members.map((member) => [member.handle, member])) as Cast
  const community = await founding.found(
    charter(hosts),
    members.map((member) => [member, offices[member.handle] ?? {}]),
  )
  await decide(community, cast)
  return { community, cast }
}

// biome-ignore format: a table
async function decide(community: CommunityClient, { alice, bob, carol, dave, erin }: Cast): Promise<void> {
  await holdVote(community, carol, {
    title: 'Make Bob our enforcer',
    text: 'Somebody has to deal with spam. Bob has offered, and we can vote him out again at any time.',
    actions: [{ appoint: { member: bob.did, office: 'enforcer' } }],
  }, [[carol, 'yes'], [bob, 'abstain'], [alice, 'yes'], [dave, 'yes'], [erin, 'yes']])
  await holdVote(community, dave, {
    title: 'Pave the north plot for parking',
    text: 'It gets little sun, and there is never a space on Saturdays.',
  }, [[dave, 'yes'], [erin, 'no'], [alice, 'no'], [carol, 'no'], [bob, 'no']])
  await holdVote(community, erin, {
    title: 'No selling',
    text: 'Swapping seeds is what we are here for. Advertising is not.',
    actions: [{ set_rules: { rules: [...rules, 'Swap and give away freely, but do not sell.'] } }],
  }, [[erin, 'yes'], [dave, 'no'], [bob, 'yes'], [alice, 'yes'], [carol, 'yes']])
  await holdVote(community, bob, {
    title: 'Buy a second rain barrel',
    text: 'The first one ran dry twice last summer. A second would fit behind the shed.',
  }, [[bob, 'yes'], [erin, 'yes']])
}
