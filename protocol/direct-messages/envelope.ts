// Direct messages: signed (eddsa-jcs-2022), then encrypted as a General JWE (RFC 7516) with a recipient per device.
import { base64urlnopad, utf8 } from '@scure/base'
import { GeneralEncrypt, type GeneralJWE, generalDecrypt, type JWK } from 'jose'
import * as z from 'zod'
import type { Did } from '../did.ts'
import { ForaError, quoted } from '../errors.ts'
import { looksEd25519, type Multikey, parseMultikey, type Signer } from '../keys.ts'
import { limits } from '../limits.ts'
import { addProof, proofSchema, verifyProof } from '../objects/proof.ts'
import type { Draft, StatementOf } from '../objects/statements.ts'

export interface Letter {
  readonly author: Did
  readonly community: Did
  readonly to: readonly Did[]
  /** In milliseconds. */
  readonly published: number
  readonly text: string
}

/** A device's `keyAgreement` key. The private half may be non-extractable; it needs the usage `deriveBits`. */
export interface AgreementKey {
  readonly publicKey: Multikey
  readonly privateKey: CryptoKey
}

const version = 1
const alg = 'ECDH-ES+A256KW'
const enc = 'A256GCM'
/** Hosts see a message's length only to this many bytes. */
const padding = 256

const letterSchema = z.strictObject({
  version: z.literal(version),
  author: z.string(),
  community: z.string(),
  to: z.array(z.string()),
  published: z.int(),
  text: z.string(),
  proof: proofSchema,
})

/** `devices` are the `keyAgreement` keys of the recipients and of the author. */
export async function sealLetter(letter: Letter, signer: Signer, devices: readonly Multikey[]): Promise<string> {
  checkText(letter.text)
  const { author, community, to, published, text } = letter
  const options = { verificationMethod: `${author}#${signer.publicKey}` }
  return encrypt(await addProof({ version, author, community, to, published, text }, options, signer), devices)
}

/** The same signed letter, for another device of one who can read it. Undefined if they cannot. */
export async function resealLetter(
  envelope: string,
  keys: readonly AgreementKey[],
  device: Multikey,
): Promise<string | undefined> {
  const letter = await decrypt(envelope, keys).catch(() => undefined)
  return letter && encrypt(letter, [device])
}

async function encrypt(letter: object, devices: readonly Multikey[]): Promise<string> {
  const signed = utf8.decode(JSON.stringify(letter))
  const padded = new Uint8Array(Math.ceil(signed.length / padding) * padding).fill(0x20)
  padded.set(signed)
  const jwe = new GeneralEncrypt(padded).setProtectedHeader({ enc })
  for (const kid of new Set(devices)) jwe.addRecipient(jwkOf(kid)).setUnprotectedHeader({ alg, kid })
  return JSON.stringify(await jwe.encrypt())
}

/**
 * Gives the text, and the key that signed it. What is inside must repeat what the signed object says outside, so
 * nobody can pass off another's envelope as their own, or a message to them as one to somebody else.
 */
export async function openLetter(
  { author, community, published, statement }: Draft<StatementOf<'message'>>,
  keys: readonly AgreementKey[],
): Promise<{ readonly text: string; readonly key: Multikey }> {
  const plain = await decrypt(statement.envelope, keys)
  if (plain?.version > version) {
    throw new ForaError('unsupported', 'upgrade_needed', 'This message comes from a newer Fora. Upgrade to read it.')
  }
  const letter = letterSchema.safeParse(plain).data
  const key = letter?.proof.verificationMethod.slice(author.length + 1) ?? ''
  const isAsAddressed =
    letter?.author === author &&
    letter.community === community &&
    letter.published === published &&
    letter.to.join(' ') === statement.to.join(' ')
  if (isAsAddressed && looksEd25519(key) && isSigned(plain, key)) return { text: letter.text, key }
  throw new ForaError('invalid', 'forged_message', 'Its content was not signed by this sender for these recipients.')
}

async function decrypt(envelope: string, keys: readonly AgreementKey[]): Promise<{ version: number }> {
  try {
    const jwe: GeneralJWE = JSON.parse(envelope)
    const recipientOf = (key: AgreementKey): GeneralJWE['recipients'] =>
      jwe.recipients.filter(({ header }) => header?.kid === key.publicKey).slice(0, 1)
    const key = keys.find((each) => recipientOf(each).length > 0)
    if (key === undefined) {
      throw new ForaError('forbidden', 'other_devices', 'It was encrypted before this device was added.')
    }
    const options = { keyManagementAlgorithms: [alg], contentEncryptionAlgorithms: [enc], maxDecompressedLength: 0 }
    const { plaintext } = await generalDecrypt({ ...jwe, recipients: recipientOf(key) }, key.privateKey, options)
    return JSON.parse(utf8.encode(plaintext))
  } catch (error) {
    if (error instanceof ForaError) throw error
    throw new ForaError('invalid', 'damaged_message', 'It cannot be decrypted. Ask for it to be sent again.')
  }
}

/** A sender can put anything inside, also what has no canonical form or names no real key. */
function isSigned(letter: object, key: Multikey): boolean {
  try {
    return verifyProof(letter, key)
  } catch {
    return false
  }
}

function checkText(text: string): void {
  if (text.trim() === '') throw new ForaError('invalid', 'empty_message', 'A message needs some text.')
  if (/\p{Surrogate}/u.test(text)) throw new ForaError('invalid', 'invalid_text', 'The text is not valid Unicode.')
  if (text.length > limits.letterLength.value) {
    throw new ForaError(
      'tooLarge',
      'too_large',
      `The message is over ${limits.letterLength.value} characters. Split it.`,
    )
  }
}

function jwkOf(key: Multikey): JWK {
  const { type, bytes } = parseMultikey(key)
  if (type !== 'x25519') throw new ForaError('invalid', 'invalid_key', `${quoted(key)} is not an X25519 key.`)
  return { kty: 'OKP', crv: 'X25519', x: base64urlnopad.encode(bytes) }
}
