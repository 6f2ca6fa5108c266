import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { linksIn, type MailServer, startMailServer } from '../support/hosts/mail-server.ts'
import { startWorld, type World } from '../support/world.ts'

let [world, mail]: [World, MailServer] = [] as never
beforeAll(async () => {
  mail = await startMailServer()
  world = await startWorld({ config: { smtpUrl: mail.url, contact: 'operator@host.example' } })
})
afterAll(() => Promise.all([world?.stop(), mail?.stop()]))

const statuses = async () => (await world.json(['invitations'])).map(({ name, status }) => `${name}: ${status}`)

it('an admittor invites a list, mails it, sees who joined, and replaces a link', async () => {
  const file = join(world.dir, 'plots.csv')
  writeFileSync(file, 'Name;Email\nAda;ada@members.example\n=Ben();ben@members.example\nCy;cy@\n')
  expect((await world.fora(['invite', file])).stderr).toContain('Row 4 (Cy) is left out')
  expect((await world.fora(['invite', file])).stderr).toContain('2 of them already have a link.')
  expect((await world.fora(['invitations', '--csv', '--mail'])).stdout).toContain(
    "\n'=Ben(),ben@members.example,unused",
  )
  const [adas, bens] = ['ada', 'ben'].map(
    (name) => linksIn(mail.received.find(({ recipients }) => recipients[0].startsWith(name)))[0],
  )

  for (const name of ['ada', 'ben']) await world.createMember(name)
  expect(await world.json(['join', adas, '--as', 'ada'])).toMatchObject({ handle: 'ada', status: 'joined' })
  expect((await world.fora(['join', adas, '--as', 'ben'])).stderr).toContain('has been used, by ada')
  await world.json(['invitations', '--reissue', 'ben@members.example'])
  expect((await world.fora(['join', bens, '--as', 'ben'])).stderr).toContain(
    'has been revoked. For a new one, ask alice',
  )
  expect(await statuses()).toEqual(['Ada: used', '=Ben(): revoked', '=Ben(): unused'])
})

it('any voter invites by one proposal, and the links work once it has passed', async () => {
  await world.json(['invite', '--count', '2', '--as', 'carol', '--yes'])
  expect((await statuses()).slice(3)).toEqual([': waiting', ': waiting'])
  for (const voter of ['bob', 'carol']) await world.json(['vote', '1', 'yes', '--as', voter])
  const { link } = (await world.json(['invitations'])).at(-1)
  expect(await world.json(['join', link, '--as', 'ben'])).toMatchObject({ status: 'joined' })
})

it('a new identity asks for a seat, and the old keys keep it', async () => {
  const { did } = await world.createMember('other')
  const { stdout } = await world.fora(['join', '--reclaim', '--handle', 'carol', '--as', 'other'])
  expect(stdout).toContain(`--move-seat ${did}`)
  const { proposal } = await world.json(['propose', '--title', 'Carol’s seat', '--move-seat', did, '--yes'])
  for (const voter of ['alice', 'bob', 'ben']) await world.json(['vote', `${proposal}`, 'yes', '--as', voter])
  const moves = async () => {
    await world.community.refresh()
    return world.community
      .view()
      .pendingChanges()
      .filter(({ effect }) => effect.move)
  }
  expect(await moves()).toHaveLength(1)
  await world.json(['keep-seat', '--as', 'carol'])
  expect(await moves()).toEqual([])
})
