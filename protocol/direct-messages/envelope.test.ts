import { GeneralEncrypt } from 'jose'
import { expect, it } from 'vitest'
import { agreementKey, keyOf } from '../../test/support/hosts/scripted-community.ts'
import { limits } from '../limits.ts'
import { openLetter, sealLetter } from './envelope.ts'

const [phone, laptop, stranger] = await Promise.all([agreementKey(), agreementKey(), agreementKey()])
const signer = keyOf('alice')
const letter = {
  author: 'did:key:alice',
  community: 'did:fora:a:b',
  to: ['did:key:bob'],
  published: 1e12,
  text: 'Ünï 🌱',
}
const carrying = (envelope, { to = letter.to, ...fields } = {}) => ({
  ...letter,
  ...fields,
  statement: { kind: 'message', to, envelope },
})
const seal = (text = letter.text, devices = [phone, laptop]) =>
  sealLetter(
    { ...letter, text },
    signer,
    devices.map(({ publicKey }) => publicKey),
  )

it('opens on each device it was sealed for, whose keys cannot be exported, and on no other', async () => {
  expect(phone.privateKey.extractable).toBe(false)
  const message = carrying(await seal())
  for (const device of [phone, laptop]) {
    expect(await openLetter(message, [device])).toEqual({ text: letter.text, key: signer.publicKey })
  }
  expect((await openLetter(carrying(await seal('one', [phone])), [phone])).text).toBe('one')
  await expect(openLetter(message, [stranger])).rejects.toMatchObject({ code: 'other_devices' })
  const pretender = { ...stranger, publicKey: phone.publicKey }
  await expect(openLetter(message, [pretender])).rejects.toMatchObject({ code: 'damaged_message' })
})

it.each([{ author: 'did:key:carol' }, { to: ['did:key:carol'] }, { community: 'did:fora:a:c' }, { published: 2e12 }])(
  'refuses an envelope that is sent again with %j',
  async (fields) => {
    await expect(openLetter(carrying(await seal(), fields), [phone])).rejects.toMatchObject({ code: 'forged_message' })
  },
)

it('refuses a letter whose signature does not fit', async () => {
  const liar = { publicKey: signer.publicKey, sign: keyOf('mallory').sign }
  const message = carrying(await sealLetter(letter, liar, [phone.publicKey]))
  await expect(openLetter(message, [phone])).rejects.toMatchObject({ code: 'forged_message' })
})

it.each([
  ['null', 'forged_message'],
  ['{"version":2}', 'upgrade_needed'],
  ['{', 'damaged_message'],
])('explains the content %s', async (content, code) => {
  const jwe = new GeneralEncrypt(new TextEncoder().encode(content)).setProtectedHeader({ enc: 'A256GCM' })
  jwe.addRecipient(phone.pair.publicKey).setUnprotectedHeader({ alg: 'ECDH-ES+A256KW', kid: phone.publicKey })
  await expect(openLetter(carrying(JSON.stringify(await jwe.encrypt())), [phone])).rejects.toMatchObject({ code })
})

it.each(['', 'null', '{"recipients":[null]}'])('explains the envelope %j', async (envelope) => {
  await expect(openLetter(carrying(envelope), [phone])).rejects.toMatchObject({ code: 'damaged_message' })
})

it('hides the exact length, and fits the longest text', async () => {
  expect((await seal('yes')).length).toBe((await seal('no')).length)
  expect((await seal('語'.repeat(limits.letterLength.value))).length).toBeLessThan(limits.envelopeLength.value)
  await expect(seal('x'.repeat(limits.letterLength.value + 1))).rejects.toMatchObject({ code: 'too_large' })
  await expect(seal(' ')).rejects.toMatchObject({ code: 'empty_message' })
})
