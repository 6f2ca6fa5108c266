import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { readSettings } from '../../member-client/home/settings.ts'
import { day } from '../../protocol/time.ts'
import { startWorld, type World } from '../../test/support/world.ts'

// One community throughout, in order. It has no host, so each message goes straight to the chain.
let world: World
let founded: number
beforeAll(async () => {
  world = await startWorld({ hosts: 0 })
  await Promise.all(['dana', 'erin'].map(world.createMember))
  founded = world.community.complete.height
})
afterAll(() => world.stop())

/** All that a person sees, with heights and times made constant. */
async function seen(line: string, ...more: string[]): Promise<string> {
  const { status, stdout, stderr } = await world.fora([...line.split(' '), ...more])
  const text = `${stderr}${stdout}${status === 0 ? '' : `exit ${status}`}`
  return text
    .replace(/(?<=eight )\d+/g, 'H')
    .replace(/\d{4}-\S+Z/g, 'TIME')
    .trimEnd()
}

describe('joining', () => {
  it('asks, and says who decides', async () => {
    expect(await seen('join --as dana --note', 'Plot 14')).toBe(
      'You asked to join Garden as dana at height H.\nAn admittor decides: fora admit dana',
    )
    expect(await seen('members')).toContain(`Asking to join:\n  dana  Plot 14  ${world.members.dana.did}`)
  })

  it('can be withdrawn or declined', async () => {
    await seen('join --as erin')
    expect(await seen('leave --as erin')).toBe('You withdrew your request to join Garden at height H.')
    await seen('join --as erin --handle @Erin')
    expect(await seen('decline erin')).toContain('The request of erin to join was declined by alice')
  })
})

describe('officers', () => {
  it('are told what took effect at once, and what waits', async () => {
    expect(await seen('admit dana --power 2')).toMatch(
      /^At height H:\n {2}dana was admitted by alice\n {2}alice has 8 votes left to grant\n {2}Change \d+ is due at TIME: dana gains 2 votes$/,
    )
    expect(await seen('ban @Carol --as bob --reason Spam')).toMatch(
      /carol was banned by bob: Spam\n.*carol loses the right to vote/,
    )
    expect(await seen('members')).toMatchInlineSnapshot(`
      "Handle  Status  Votes  Office
      alice   active  1      admittor (8 to grant)
      bob     active  1      enforcer
      carol   banned  1
      dana    active  0

      4 members, holding 3 votes.

      Pending changes:
        TIME  dana gains 2 votes             by alice
        TIME  carol loses the right to vote  by bob"
    `)
    expect(await seen('unban carol --as bob')).toContain('The ban on carol was lifted by bob')
  })

  it('ban a post by its address, and a guest by theirs', async () => {
    const id = 'ab'.repeat(32)
    const post = await world.json([
      'ban',
      `https://host.example/c/garden/posts/${id}`,
      '--post',
      '--as',
      'bob',
      '--reason',
      'x',
    ])
    expect(post.changes).toMatchObject([{ kind: 'banned', of: 'post', target: id }])
    expect(await seen('ban https://far.example/u/x --as bob --reason x')).toContain(
      'the guest https://far.example/u/x was banned',
    )
  })

  it.each([
    ['ban dana --reason x', 'error: Refused: alice is not an enforcer. `fora members` lists the officers.\nexit 1'],
    ['grant dana 9', 'error: Refused: power: only 8 is left in the budget. Only a vote can raise it.\nexit 1'],
    ['remove carol', 'error: Refused: carol is established, and admittors cannot remove them.\nexit 1'],
    ['grant nobody', 'error: Nobody here is called "nobody".\nexit 1'],
  ])('hear why `%s` is refused', async (line, answer) => {
    expect(await seen(line)).toBe(answer)
  })
})

describe('proposing', () => {
  it('says what flags and a file would change, and a dry run sends nothing', async () => {
    writeFileSync(
      join(world.dir, 'actions.yaml'),
      '- set_profile: { summary: 1.10 }\n- set_power: { member: Carol, power: 3 }\n',
    )
    const flags =
      '--set voting-period=3d --drop-rule 1 --block Spam.example --dismiss bob --for-cause --appoint carol=enforcer'
    expect(await seen(`propose --title T --dry-run --actions actions.yaml ${flags}`)).toMatchInlineSnapshot(`
      "If it passes, all of this takes effect together:
        - Describe it as “1.10”
        - Set the voting power of carol to 3
        - Voting period: 5 days → 3 days
        - Drop the rule “Be kind.”
        - Block spam.example
        - Remove bob as enforcer for cause, cancelling their pending changes to votes
        - Appoint carol as enforcer"
    `)
    expect(await seen('proposals')).toBe('No proposals.')
  })

  it.each([
    ['--set votingPeriod=3', '--set: votingPeriod: "3" is not a length of time'],
    ['--set pace=3', '--set: "pace" is unknown; expected votingPeriod'],
    ['--drop-rule 2', '--drop-rule 2: the rules are numbered 1 to 1'],
    ['--power nobody=2', '--power: member: Nobody here is called "nobody"'],
    ['--dismiss carol', '--dismiss: carol holds no office'],
    ['--for-cause', '--for-cause goes with --dismiss'],
  ])('takes `%s` for a wrong call', async (flags, cause) => {
    const { status, stderr } = await world.fora(`propose --title T ${flags}`.split(' '))
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)])
  })

  it('shows terms, tally, time left and ballots', async () => {
    expect(await seen('propose --title Gates --text Foxes. --add-rule', 'Shut the gate.')).toMatchInlineSnapshot(`
      "If it passes, all of this takes effect together:
        - Add the rule “Shut the gate.”
      Proposal 1 opened at height H, for 5 days.
      It needs at least 2 of 3 votes cast as yes or abstain, and more yes than no.
      Proposing is not voting: fora vote 1 yes"
    `)
    await seen('vote 1 no')
    expect(await seen('vote 1 yes')).toMatch(
      /^Your ballot counts from height H: 1 yes, 0 no, 0 abstaining\.\nProposal 1: open, [45] days.* left\.$/,
    )
    expect(await seen('vote 9 no')).toBe('error: Refused: there is no proposal 9.\nexit 1')
    await seen('vote 1 abstain --as bob')
    expect(await seen('proposals --open')).toMatch(/^1 +open, .* left +1 yes, 0 no, 1 abstaining +alice +Gates$/m)
    expect(await seen('proposals 1')).toMatch(
      /Changes:\n {2}- Add the rule “Shut the gate.”\n\nBallots:\n(.*\n)? {2}bob +abstain +1 vote/,
    )
  })
})

describe('without any host', () => {
  it('a member closes what is due and settles the rest', async () => {
    expect(await seen('settle')).toBe('Nothing is due.')
    world.chain.advanceTime?.(15 * day)
    expect(await seen('proposals')).toMatch(/^1 +closing/m)
    expect(await seen('settle')).toMatch(/Proposal 1, “Gates”, passed.*dana now holds 2 votes of 5/s)
  })
})

describe('the record', () => {
  it('reads as a history, a difference or a spreadsheet', async () => {
    expect(await seen('log')).toMatch(/Garden was founded.*dana asked to join.*alice voted yes on proposal 1/s)
    expect(await world.json(['log', '--limit', '1'])).toMatchObject([{ change: { kind: 'change_settled' } }])
    expect(await seen(`diff ${founded}`)).toMatchInlineSnapshot(`
      "Rules
        + Shut the gate.
      Members
        + dana: active, 2 votes
      Admittors
        ~ alice: 10 votes to grant → 8 votes to grant
      Bans
        + the guest https://far.example/u/x: x
        + post abababab: x
      Decisions
        + 1. Gates: passed (1 yes, 0 no, 1 abstaining)"
    `)
    expect(await seen(`members --height ${founded}`)).not.toContain('dana')
    expect(await seen('members --csv')).toContain(`\ndana,${world.members.dana.did},2,,,active`)
    expect(await seen('diff 1')).toMatch(/did not exist yet.*exit 1$/s)
  })
})

describe('going', () => {
  it('gives up an office, a key or the membership', async () => {
    expect(await seen('resign enforcer --as bob')).toBe('You are no longer an enforcer, from height H.')
    expect(await seen('register-key --as dana')).toContain(world.members.dana.voter.publicKey)
    expect(await seen('leave --as dana')).toBe('You left Garden at height H.')
    expect(await seen('members')).toContain('3 members, holding 3 votes.')
  })

  it('for good: a dissolved community resolves as deactivated, and its past still resolves', async () => {
    writeFileSync(join(world.dir, 'end.json'), '[{ "dissolve": {} }]')
    await seen('propose --title End --actions end.json')
    for (const voter of ['alice', 'bob']) await seen(`vote 2 yes --as ${voter}`)
    expect(await seen('members')).toMatch(/Passed, and giving notice:\n.* Proposal 2 +End/)
    world.chain.advanceTime?.(14 * day)
    expect(await seen('settle')).toContain('Proposal 2 took effect after its notice')
    expect(await seen('members')).toContain('The members dissolved the community at height H.')
    const host = await world.startHost(0)
    const status = async (query) =>
      (await fetch(`${host.url}/1.0/identifiers/${encodeURIComponent(world.did + query)}`)).status
    expect([await status(''), await status(`?versionId=${founded}`)]).toEqual([410, 200])
    expect((await world.json(['resolve', '--metadata'])).didDocumentMetadata.deactivated).toBe(true)
    expect((await world.json(['resolve', '--height', `${founded}`])).members).toHaveLength(3)
  })

  it('to a community that cannot be read leaves the current one as it was', async () => {
    expect((await world.fora(['use', world.founding.registry])).status).toBe(1)
    expect(readSettings(world.home).community).toBe(world.did)
  })
})
