import { expect, it } from 'vitest'
import { play } from './coalition.ts'
import { breaches } from './statements.ts'

const games = Number(process.env.FORA_CAPTURE_GAMES ?? 40)

it('on the first version, the coalition finds a way round each of the seven statements', async () => {
  const found = {}
  for (let seed = 1; seed <= games && Object.keys(found).length < 7; seed++) {
    for (const [statement, how] of Object.entries(await breaches(await play(1, seed))))
      found[statement] ??= `seed ${seed}: ${how}`
  }
  console.log(found)
  expect(Object.keys(found)).toEqual(['1', '2', '3', '4', '5', '6', '7'])
})

it('on the second it finds none, though its games reach every way in which things wait or fail', async () => {
  const reached = new Set()
  for (let seed = 1; seed <= games; seed++) {
    const game = await play(2, seed)
    expect(await breaches(game), `seed ${seed}`).toEqual({})
    for (const { change } of game.community.entries) reached.add(change.outcome ?? change.kind)
  }
  expect([...reached]).toEqual(
    expect.arrayContaining([
      'dissolved',
      'notice_ended',
      'dormancy_changed',
      'failed',
      'withdrawn',
      'officer_removed',
      'change_settled',
    ]),
  )
}, 900_000)
