import { expect } from 'vitest'
import { ForaError } from '../../library/index.ts'

export async function failsWith(code: string, call: () => unknown) {
  const error = await (async () => call())().then(
    () => 'no error',
    (thrown) => thrown,
  )
  expect(error).toBeInstanceOf(ForaError)
  expect(error.code, error.message).toBe(code)
}

export async function all<T>(items: AsyncIterable<T>): Promise<T[]> {
  const found: T[] = []
  for await (const item of items) found.push(item)
  return found
}

/** The members of a test community vote yes until it is decided. */
export async function pass({ members, community }, title: string, actions = []) {
  const { proposal } = await members.alice.propose({ title, actions })
  for (const member of Object.values(members)) {
    const { height } = await member.vote(proposal, 'yes')
    const { status } = (await community.snapshot()).proposal(proposal)
    if (status === 'passed') return { proposal, height }
  }
  throw new Error(`${title} did not pass.`)
}
