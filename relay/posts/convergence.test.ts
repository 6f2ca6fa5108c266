import { expect, it } from 'vitest'
import { signAgain } from '../../protocol/objects/signed-object.ts'
import { judgePost } from '../../protocol/objects/visibility.ts'
import { keyOf, ScriptedCommunity, seededRandom, shuffled } from '../../test/support/hosts/scripted-community.ts'
import { startScriptedHost } from '../../test/support/hosts/scripted-host.ts'

async function story(script, random) {
  const pick = (items) => items[Math.floor(random() * items.length)]
  const people = ['alice', 'bob', 'carol', 'dan'].map((handle) => script.member(handle))
  const spare = keyOf('spare')
  for (const { did } of people) script.setKey(did, spare, 'current')
  const posts = [await people[0].post('word', {}, { published: 1e12 })]
  const others = []
  for (let step = 0; step < 120; step++) {
    const post = pick(posts)
    const who = random() < 0.5 ? pick(people) : people.find(({ did }) => did === post.author)
    const options = { published: 1e12 + Math.floor(random() * 40) * 1e5, signer: pick([who.key, who.key, spare]) }
    const statement = pick([
      { kind: 'post', text: `word ${step}` },
      { kind: 'post', text: `word ${step}`, parent: post.id },
      { kind: 'post', text: `word ${step}`, parent: post.id },
      { kind: 'edit', post: post.id, text: `word edit ${step}` },
      random() < 0.4 ? { kind: 'delete', post: post.id } : { kind: 'profile', name: `name ${step}` },
      { kind: 'like', post: post.id, undo: random() < 0.3 },
      { kind: 'follow', target: pick(people).did, undo: random() < 0.3 },
    ])
    ;(statement.kind === 'post' ? posts : others).push(await who.say(statement, options))
    if (random() < 0.1) others.push(await signAgain(post, spare))
  }
  const events = [
    () => script.ban('member', people[1].did),
    () => script.ban('member', people[1].did, false),
    () => script.ban('post', posts[3].id),
    () => script.setKey(people[0].did, people[0].key, 'compromised'),
    () => script.setKey(people[2].did, spare, 1e9 + 2000),
    () => script.change('member', people[3].did, { status: 'left', ended: { time: 1e9 + 3000 } }),
  ]
  return { people, posts, objects: [...posts, ...others], events }
}

function shownBy({ posts: { read }, community }, { people, posts }) {
  const all = { limit: 100 }
  return {
    feed: read.feed(community, all),
    threads: posts.map(({ id }) => read.thread(community, id, all)),
    timelines: people.map(({ did }) => read.timeline(community, did, all)),
    found: read
      .search(community, 'word', all)
      .items.map(({ id }) => id)
      .sort(),
  }
}

it.each([1, 2, 3, 4])(
  'shows what the rule gives, whatever the order of objects and chain events (seed %i)',
  async (seed) => {
    const random = seededRandom(seed)
    const script = new ScriptedCommunity()
    const told = await story(script, random)
    const hosts = [await startScriptedHost(script), await startScriptedHost(script)]
    const deliveries = hosts.flatMap((host) => told.objects.map((object) => () => host.copy(object)))
    for (const step of shuffled([...deliveries, ...told.events], random)) await step()
    const late = await startScriptedHost(script)
    await late.copy(...told.objects)
    // What a key had them erase before it was known to be stolen, they can get back only from a peer.
    script.change('settings', '', { seedHosts: [...hosts, late].map(({ origin }) => origin) })

    const expected = shownBy(late, told)
    const isShown = ({ id }) => judgePost(id, told.objects, script.facts).status === 'shown'
    expect(expected.found).toEqual(
      told.posts
        .filter(isShown)
        .map(({ id }) => id)
        .sort(),
    )
    expect(expected.found.length).toBeGreaterThan(10)
    for (const host of hosts) await expect.poll(() => shownBy(host, told), { timeout: 40_000 }).toEqual(expected)
    await Promise.all([...hosts, late].map((host) => host.stop()))
  },
)
