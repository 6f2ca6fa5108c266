// A community in which every page has something to show.
import { holdVote } from '../../localnet/founding.ts'
import { sendMessage } from '../../member-client/social/direct-messages.ts'
import { likePost, post, reportPost, setProfile } from '../../member-client/social/writing.ts'
import { picture, startSite } from './site.ts'

export type Lively = Awaited<ReturnType<typeof startLively>>

/** `write` passes over everything that people choose freely. */
export async function startLively({ write = (text: string) => text, hosts = 1 } = {}) {
  const rules = ['Be kind, and assume that others mean well.', 'Keep to gardening and to running the garden.'].map(
    write,
  )
  const site = await startSite({
    demo: true,
    hosts,
    founders: { alice: { admittor: 10 }, bob: { enforcer: true }, carol: { admittor: 5 }, dave: {}, erin: {} },
    parameters: { admittorsDecide: { at_least: 2 } },
    charter: {
      profile: {
        name: write('Riverside Gardeners'),
        handle: 'garden',
        summary: write('Forty plots by the river, run by the people who dig them.'),
      },
      rules,
    },
  })
  const { community, members } = site
  const { alice, bob, carol, dave, erin } = members
  const ask = async (handle: string, note: string) => {
    const member = await site.createMember(handle)
    await community.send(member, { join: { handle, note: write(note) } })
    return member
  }
  const admit = (member: string, ...officers: (typeof alice)[]) =>
    Promise.all(officers.map((officer) => community.send(officer, { support: { admit: { member, power: 1 } } })))
  const [frank, gwen] = await Promise.all([
    ask('frank', 'Plot 12.'),
    ask('gwen', 'I have just taken over plot 31, and mostly grow beans.'),
  ])
  await Promise.all([admit(frank.did, alice, carol), admit(gwen.did, carol)])
  const selling = [{ set_rules: { rules: [...rules, write('Swap and give away freely, but do not sell.')] } }]
  await holdVote(
    community,
    erin,
    { title: write('No selling'), text: write('Swapping seeds is what we are here for.'), actions: selling },
    [
      [erin, 'yes'],
      [dave, 'no'],
      [bob, 'yes'],
      [alice, 'yes'],
    ],
  )
  await holdVote(community, dave, { title: write('Pave the north plot for parking') }, [
    [dave, 'yes'],
    [erin, 'no'],
    [alice, 'no'],
    [carol, 'no'],
  ])
  const longer = {
    title: write('Give votes a full week'),
    text: write('Many of us only come on **weekends**, and five days can miss one entirely.'),
    actions: [{ set_parameters: { votingPeriod: 7 * 86_400 } }],
  }
  await holdVote(community, carol, longer, [
    [carol, 'yes'],
    [erin, 'yes'],
    [dave, 'no'],
  ])
  await site.settled()

  const [a, b, c, d, e] = await Promise.all(['alice', 'bob', 'carol', 'dave', 'erin'].map(site.participant))
  await setProfile(c, { name: write('Carol Okafor'), summary: write('Tomatoes, mostly.') })
  const spam = await post(d, { text: write('Cheap fertiliser, this week only.') })
  const thread = await post(c, {
    title: write('Blight on the tomatoes in the east row'),
    text: write(
      'Brown patches came up overnight on three plants.\n\n- I have cut the worst leaves\n- Please **do not compost** them',
    ),
    images: [{ bytes: picture(640, 360), alt: write('A green gradient') }],
  })
  const reply = await post(e, { text: write('Mine too. Watering from below helped last year.') }, thread.id)
  await post(c, { text: write('Good to know, thank you.') }, reply.id)
  await post(a, { text: write('There is copper spray in the shed.'), warning: write('Chemicals') }, thread.id)
  await post(b, { text: write('A week suits me.') }, 'proposal-3')
  const swap = await post(a, {
    title: write('Seed swap on Saturday'),
    text: write('From ten, by the shed. Bring envelopes and whatever you saved too much of.'),
  })
  await Promise.all([likePost(a, thread.id), likePost(e, thread.id), reportPost(d, swap.id, write('Wrong date.'))])
  await sendMessage(b, ['alice'], write('Have you got the key to the shed?'))
  await sendMessage(a, ['bob'], write('Under the blue pot.'))
  await community.send(bob, { support: { ban: { of: 'post', target: spam.id, reason: write('Advertising') } } })
  await site.settled()

  // biome-ignore format: a line for each section
  const paths = [
    '', `/posts/${thread.id}`, `/posts/${reply.id}`, `/posts/${spam.id}`, '/search?q=tomatoes', '/search?q=nothing',
    '/proposals', '/proposals/1', '/proposals/3',
    '/members', '/members/carol', '/members/frank', '/officers', '/pending',
    '/history', '/history?show=all', `/history/${community.view().proposal(1)?.opened.height}`, '/history/at?when=soon',
    `/history/compare?from=${community.view().summary.founded.height}`, '/moderation', '/record',
    '/rules', '/hosts', '/follow', '/join?from=alice', '/sign-in', '/leave', '/nowhere',
  ]
  const memberPaths = [
    '/for-you',
    '/write',
    '/propose',
    '/propose/set_parameters',
    '/propose/ban',
    `/propose/admit?member=${gwen.did}`,
    `/propose/unban?of=post&target=${spam.id}`,
    '/messages',
    '/notifications',
    '/notifications/settings',
    '/newest',
    `/posts/${thread.id}/report`,
    '/queue',
    '/invitations',
    '/upgrade',
    '/join?seat=lost',
    '/account',
  ]
  return { ...site, thread: thread.id, paths, memberPaths }
}

/** Short enough for a community's name. */
export function hostile(text: string): string {
  return `${text} '"><img src=x onerror=alert(1)> [a](javascript:alert(1))`
}
