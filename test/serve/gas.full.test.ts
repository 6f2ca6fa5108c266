import { expect, it, onTestFinished } from 'vitest'
import { gasLimitFor } from '../../chain-client/transactions/fees.ts'
import { nominalGas } from '../../localnet/embedded/transactions.ts'
import { deviceKeys, generateSecrets, identityOf, openDevice } from '../../member-client/identity.ts'
import { createIdentity, readDocument, updateIdentity, withNewDevice } from '../../member-client/identity-changes.ts'
import { generatePhrase, recoveryKey } from '../../member-client/recovery.ts'
import { newInvitationCode, proveInvitation } from '../../protocol/community/invitations.ts'
import { proveInvitee } from '../../protocol/community/invitee.ts'
import { registryOf } from '../../protocol/did.ts'
import { day } from '../../protocol/time.ts'
import { foundOn, newPerson, startServed } from '../support/hosts/served.ts'

const perMessage = gasLimitFor(BigInt(nominalGas))

async function serve(settings) {
  const served = await startServed(settings)
  onTestFinished(served.stop)
  // To the next noon, so that no test meets midnight by chance.
  served.advanceTime(1.5 * day - ((Date.now() / 1000) % day))
  return served
}

async function passerBy() {
  const device = await openDevice(generateSecrets())
  return identityOf(`did:key:${device.device.publicKey}`, device)
}

/** Strangers join and leave until the host pays for no more of them. */
async function exhaust(community) {
  for (let round = 0; ; round++) {
    const stranger = await passerBy()
    const refusal = await community.send(stranger, { join: { handle: `passer_${round}` } }).catch((error) => error)
    if (refusal instanceof Error) return expect(refusal.message).toContain('in a day for newcomers')
    await community.send(stranger, { leave: {} })
  }
}

it('lets a member without a vote change keys and leave, after strangers have spent the newcomers’ gas', async () => {
  const served = await serve({ gasPerDay: 4 * 8 * perMessage })
  const { community } = await foundOn(served, { preset: 'forum' })
  const mia = await newPerson(served, 'mia')
  await community.send(mia, { join: { handle: 'mia' } })
  await exhaust(community)

  const phone = deviceKeys('new phone', await openDevice(generateSecrets()))
  const before = await readDocument(community.access, mia.did)
  await updateIdentity(community.access, mia.did, mia.recovery, withNewDevice(phone))
  const after = await readDocument(community.access, mia.did)
  expect(after.document.authentication).toHaveLength(before.document.authentication.length + 1)
  await community.send(mia, { leave: {} })
  expect(community.view().member(mia.did).ended).toBeDefined()
  await expect(updateIdentity(community.access, mia.did, mia.recovery, { change: () => undefined })).rejects.toThrow(
    'for newcomers',
  )
})

it('takes someone with a link, and nobody who only says so, after strangers have spent the newcomers’ gas', async () => {
  const served = await serve({ gasPerDay: 4 * 4 * perMessage })
  const { did, community, founder, codes } = await foundOn(served, { preset: 'forum' })
  await exhaust(community)
  const device = await openDevice(generateSecrets())
  const recovery = recoveryKey(generatePhrase())
  const create = () => createIdentity(community.access, registryOf(founder.did), recovery, deviceKeys('phone', device))
  const show = async (proof) => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(proof) }
    return (await fetch(`${served.url}/api/v1/communities/${did}/invitees`, init)).json()
  }
  const key = device.device.publicKey
  expect(await show(await proveInvitee(newInvitationCode(), did, key))).toMatchObject({ code: 'unknown_invitation' })
  const forAnother = await proveInvitee(codes[0], did, founder.device.publicKey)
  expect(await show({ ...forAnother, device: key })).toMatchObject({ code: 'bad_signature' })
  await expect(create()).rejects.toThrow('in a day for newcomers')

  await show(await proveInvitee(codes[0], did, key))
  const ben = identityOf((await create()).did, device)
  await community.send(ben, { join: { handle: 'ben', invitation: await proveInvitation(codes[0], did, ben.did, key) } })
  expect(community.view().member(ben.did)).toMatchObject({ power: 1 })
})

it('keeps gas for established communities while anyone may found new ones', async () => {
  const served = await serve({ gasPerDay: 4 * 2 * perMessage })
  const old = await foundOn(served)
  served.advanceTime(8 * day)
  const upstart = await foundOn(served)
  await upstart.community.send(upstart.founder, { propose: { title: 'One' } })
  await expect(upstart.community.send(upstart.founder, { propose: { title: 'Two' } })).rejects.toThrow(
    'for new communities',
  )
  await old.community.send(old.founder, { propose: { title: 'Still here' } })
  expect(old.community.view().proposal(1).title).toBe('Still here')
})
