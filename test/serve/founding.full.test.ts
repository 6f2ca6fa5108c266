import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { startDemo } from '../../localnet/demo/demo.ts'
import { proveInvitation } from '../../protocol/community/invitations.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { day } from '../../protocol/time.ts'
import { askToFound, foundingRequest, foundOn, newPerson, startServed } from '../support/hosts/served.ts'

async function serve(settings = {}) {
  const served = await startServed(settings)
  onTestFinished(served.stop)
  return served
}

const listed = async ({ url }) => (await fetch(`${url}/api/v1/communities`)).json()

describe('founding through a host', () => {
  it('serves the community at once, keeps no hold on it, and closes its votes when they are due', async () => {
    const served = await serve()
    const { did, url, community, founder, codes } = await foundOn(served, { rules: ['Be kind.'] })
    expect(await (await fetch(`${url}/rules`)).text()).toContain('Be kind.')
    const { chain, contract } = parseContractDid(did)
    expect(await served.context.chains.get(chain).contractInfo(contract)).toMatchObject({ admin: contract })

    const ben = await newPerson(served, 'ben')
    const invitation = await proveInvitation(codes[0], did, ben.did, ben.voter.publicKey)
    await community.send(ben, { join: { handle: 'ben', invitation } })
    expect(
      community
        .view()
        .members()
        .map(({ power }) => power),
    ).toEqual([1, 1])

    await community.send(founder, { propose: { title: 'Shall we meet?' } })
    await community.send(ben, { vote: { proposal: 1, choice: 'yes' } })
    const proposal = () => served.context.communities.get(did).view().proposal(1)
    expect(proposal().decision).toBeUndefined()
    served.advanceTime(6 * day)
    await vi.waitFor(() => expect(proposal().decision?.outcome).toBe('passed'), 20_000)
  })

  it('founds one community however often, and however changed, a request is sent', async () => {
    const served = await serve({ foundingsPerDay: 1 })
    const request = foundingRequest(await newPerson(served, 'olga'))
    const [first, second] = await Promise.all([askToFound(served, request), askToFound(served, request)])
    expect(first).toMatchObject({ path: '/c/elm_street' })
    expect(second).toEqual(first)
    expect(await askToFound(served, { ...request, rules: ['A late thought.'] })).toEqual(first)
    expect(await listed(served)).toHaveLength(1)
  })

  it('gives the contract’s reason for a refusal, and counts only what it founded', async () => {
    const served = await serve({ foundingsPerDay: 1 })
    const olga = await newPerson(served, 'olga')
    const hasty = foundingRequest(olga, { parameters: { votingPeriod: '20 seconds' } })
    expect(await askToFound(served, hasty)).toMatchObject({
      status: 422,
      detail: expect.stringMatching(/^votingPeriod/),
    })
    expect(await askToFound(served, { ...hasty, parameters: { votingPeriod: 'soon' } })).toMatchObject({ status: 400 })
    expect(await askToFound(served, { ...hasty, parameters: {} })).toHaveProperty('did')
    expect(await askToFound(served, foundingRequest(olga))).toMatchObject({ status: 429, code: 'founding_budget' })
    served.advanceTime(day + 1)
    expect(await askToFound(served, foundingRequest(olga))).toMatchObject({ path: '/c/elm_street2' })
  })

  it('can be undone on this host by its operator, for good', async () => {
    const dir = mkdtempSync(join(tmpdir(), 'fora-dropped-'))
    onTestFinished(() => rmSync(dir, { recursive: true }))
    const before = await serve({ dir })
    const [spam, kept] = [await foundOn(before), await foundOn(before)]
    await before.stop()
    const after = await serve({ dir, dropped: [spam.did] })
    await after.ready()
    expect(await askToFound(after, spam.request)).toMatchObject({ status: 410 })
    expect(await listed(after)).toMatchObject([{ did: kept.did }])
  })

  it('is offered on the demo’s front page', async () => {
    const dir = mkdtempSync(join(tmpdir(), 'fora-demo-'))
    onTestFinished(() => rmSync(dir, { recursive: true }))
    const demo = await startDemo({ dir, port: 0, progress() {} })
    onTestFinished(demo.stop)
    const [host] = demo.hosts
    const front = async () => (await fetch(host.url)).text()
    expect(await front()).toContain('href="/found"')
    await foundOn(host)
    expect(await front()).toContain('Elm Street')
  })

  it('is for those whom the operator chooses', async () => {
    const byCode = await serve({ founding: 'code', foundingCode: 'green tomatoes' })
    const olga = await newPerson(byCode, 'olga')
    for (const code of [undefined, '', 'red tomatoes']) {
      expect(await askToFound(byCode, foundingRequest(olga, { code }))).toMatchObject({ code: 'wrong_code' })
    }
    expect(await askToFound(byCode, foundingRequest(olga, { code: ' Green Tomatoes' }))).toHaveProperty('did')
    const closed = await serve({ founding: 'closed' })
    expect(await askToFound(closed, foundingRequest(olga))).toMatchObject({ status: 403, code: 'founding_closed' })
  })
})
