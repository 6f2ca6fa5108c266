import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { LRUCache } from 'lru-cache'
import type * as z from 'zod'
import { toDotPath } from 'zod/v4/core'
import { canonicalJson } from '../canonical.ts'
import type { Did } from '../did.ts'
import { ForaError } from '../errors.ts'
import { looksEd25519, type Multikey, type Signer, verifySignature } from '../keys.ts'
import { limits } from '../limits.ts'
import { formatInstant, instantOf } from '../time.ts'
import { idIn, readActivity, urn, writeActivity } from './activity.ts'
import { type Activity, activitySchema, publicAudience, secondVersion } from './activity-schema.ts'
import { type ObjectId, objectId } from './ids.ts'
import { addProof, type Digest, type Proof, portableDigest, signatureOf, verifyProof } from './proof.ts'
import type { Content, Draft, IdentityStatement, Statement, StatementOf } from './statements.ts'

/** Something that a member said, and a key signed. Whether that key is theirs is a question for visibility.ts. */
export interface SignedObject<Said extends Statement = Statement> extends Draft<Said> {
  readonly id: ObjectId
  readonly key: Multikey
  /** What is stored and passed on, unchanged. */
  readonly activity: Activity
}

/** A well-formed object, with what is needed to check its signature. */
export interface UncheckedObject {
  readonly object: SignedObject
  readonly signedBytes: Uint8Array
  readonly signature: Uint8Array
}

/** The schema fixes all of a proof's configuration but its key, so one hash serves all that a key signs. */
const configurationHashes: LRUCache<string, Uint8Array, Proof> = new LRUCache({
  max: 10_000,
  memoMethod: (_method, _stale, { context }) => portableDigest(canonicalJson({ ...context, proofValue: undefined })),
})

export async function signObject<Said extends Statement>(
  draft: Draft<Said>,
  signer: Signer,
): Promise<SignedObject<Said>> {
  // Through JSON, which drops what is undefined.
  const document = JSON.parse(JSON.stringify(writeActivity(draft)))
  const options = { verificationMethod: methodOf(draft.author, signer.publicKey) }
  const activity = await addProof(document, options, signer).catch((error) => {
    throw error instanceof ForaError ? error : malformed(String(error))
  })
  return parseObject(activity).object as SignedObject<Said>
}

/** The same object under another key. Its id stays, and with it the replies and likes. */
export async function signAgain<Said extends Statement>(
  object: SignedObject<Said>,
  signer: Signer,
): Promise<SignedObject<Said>> {
  const { author, statement, published: now } = object
  // Its hash could be that of anything.
  if (isTombstone(object)) throw new ForaError('gone', 'erased', 'An erased post cannot be signed again.')
  if (statement.kind !== 'identity') return signObject(object, signer)
  // This one holds a signature of its own. Nothing refers to its id.
  const renewed = await identityStatement({ author, actor: statement.statement.alsoKnownAs, now }, signer)
  return signObject({ ...object, statement: renewed as Said }, signer)
}

/** The statement by which a member lets one host's Person stand for their DID (FEP-c390). */
export async function identityStatement(
  { author, actor, now }: { readonly author: Did; readonly actor: string; readonly now: number },
  signer: Signer,
): Promise<StatementOf<'identity'>> {
  const claim = { type: 'VerifiableIdentityStatement', subject: author, alsoKnownAs: actor } as const
  const options = { verificationMethod: methodOf(author, signer.publicKey), created: formatInstant(instantOf(now)) }
  return { kind: 'identity', statement: await addProof(claim, options, signer) }
}

/** Parses an object from outside and checks its signature, or throws the reason. */
export function verifyObject(value: unknown): SignedObject {
  const { object, signedBytes, signature } = parseObject(value)
  if (!verifySignature(object.key, signedBytes, signature)) throw badSignature()
  return object
}

export function parseObject(value: unknown, digest: Digest = portableDigest): UncheckedObject {
  checkAudience(value)
  const parsed = activitySchema.safeParse(value)
  if (!parsed.success) throw refusalOf(parsed.error)
  const activity = parsed.data
  const { proof, ...document } = activity
  const text = JSON.stringify(inKeyOrder(document))
  if (text.length * 3 > limits.objectBytes.value && utf8ToBytes(text).length > limits.objectBytes.value) {
    throw new ForaError('tooLarge', 'too_large', `The object is over ${limits.objectBytes.value} bytes. Shorten it.`)
  }
  const hash = activity.type === 'Tombstone' ? hexToBytes(idIn(activity.url)) : digest(text)
  const object = restoreObject(objectId(Date.parse(activity.published), hash), activity)
  checkMeaning(object)
  const signedBytes = concatBytes(configurationHashes.memo(proof.verificationMethod, { context: proof }), hash)
  const signature = signatureOf(proof.proofValue)
  if (signature.length !== 64) throw badSignature()
  return { object, signedBytes, signature }
}

/** For an activity that was checked before it was stored. */
export function restoreObject(id: ObjectId, activity: Activity): SignedObject {
  const method = activity.proof.verificationMethod
  return Object.assign(readActivity(activity), { id, key: method.slice(method.indexOf('#') + 1), activity })
}

/**
 * What stays of an erased post: its place, and its signature with the hash that was signed. So it has the post's id,
 * and shows whose key signed that. Its parent and `files`, the hashes of those that may not be posted again, are on the
 * word of whoever passes it on.
 */
export function tombstoneOf(post: SignedObject<StatementOf<'post'>>, files: readonly string[] = []): Activity {
  if (isTombstone(post)) return post.activity
  const { proof, ...document } = post.activity
  const { '@context': context, actor, audience, published } = document
  return {
    ...{ '@context': context, type: 'Tombstone', generator: secondVersion, actor, audience, to: publicAudience },
    published,
    previous: document.previous,
    url: `urn:sha256:${bytesToHex(portableDigest(canonicalJson(document)))}`,
    inReplyTo: urn(post.statement.parent),
    origin: urn(post.statement.origin),
    attachment: files.length === 0 ? undefined : files.map((hash) => `urn:sha256:${hash}`),
    proof,
  } as Activity
}

export function isTombstone({ activity }: SignedObject): boolean {
  return activity.type === 'Tombstone'
}

/** Whether software of the first release would take it for a forgery. */
export function isSecondVersion({ activity }: Pick<SignedObject, 'activity'>): boolean {
  return 'generator' in activity
}

export function isPostdated({ published }: SignedObject, now: number): boolean {
  return published > now + limits.objectFutureSeconds.value * 1000
}

export function badSignature(): ForaError {
  return new ForaError('invalid', 'bad_signature', 'The signature does not match: the object was forged or altered.')
}

/**
 * The schema allows only known keys and well-formed text, so sorting is all that RFC 8785 adds to `JSON.stringify`.
 * This takes a fraction of the time of the general `canonicalJson`.
 */
function inKeyOrder(value: unknown): unknown {
  if (typeof value !== 'object') return value
  if (Array.isArray(value)) return value.map(inKeyOrder)
  const sorted: Record<string, unknown> = {}
  for (const key of Object.keys(value as object).sort()) sorted[key] = inKeyOrder((value as typeof sorted)[key])
  return sorted
}

/** The key stands in its own name, so a signature can be checked before, and without, any DID is resolved. */
function methodOf(author: Did, key: Multikey): string {
  // A did:web document names its keys as it likes.
  return `${author.startsWith('did:web:') ? `did:key:${key}` : author}#${key}`
}

function checkAudience(value: unknown): void {
  const { to, cc, bto, bcc, object } = Object(value)
  const isDirect = object?.type === 'Document' && Array.isArray(to)
  const isPublic = object?.type !== 'Document' && to === publicAudience
  if (((isPublic || isDirect) && (cc ?? bto ?? bcc) === undefined) || (to ?? cc ?? bto ?? bcc) === undefined) return
  throw new ForaError(
    'refused',
    'unsupported_audience',
    `Address a post to exactly "${publicAudience}", or send an encrypted direct message. Anyone may run a host, so no promise can be kept about any other audience, such as followers only.`,
  )
}

function checkMeaning({ author, key, statement, activity }: SignedObject): void {
  if (!looksEd25519(key) || activity.proof.verificationMethod !== methodOf(author, key)) {
    throw malformed(`its proof must name an Ed25519 key as ${methodOf(author, '<key>')}`)
  }
  if ('text' in statement && activity.type !== 'Tombstone') checkContent(statement, activity)
  else if ('generator' in activity && (statement.kind === 'message' || statement.kind === 'profile')) {
    throw malformed(`a ${statement.kind} has no generator`)
  }
  if (statement.kind === 'report' && statement.reason.length > limits.noteLength.value) {
    throw new ForaError(
      'tooLarge',
      'too_large',
      `The reason is over ${limits.noteLength.value} characters. Shorten it.`,
    )
  }
  if (statement.kind === 'message' && 'origin' in activity) throw malformed('only a post has an origin')
  if (statement.kind === 'identity' && !isSignedBy(statement.statement, author, key)) {
    throw malformed("its identity statement must be the author's, under the same key")
  }
}

function checkContent({ text, title, images, documents }: Content, activity: Activity): void {
  if (text.trim() === '' && !title?.trim() && !images && !documents) {
    throw new ForaError('invalid', 'malformed_object', 'A post needs a text, a title or an image.')
  }
  const restatesParent = activity.type === 'Update' && 'inReplyTo' in activity.object
  if ((documents || restatesParent) && !isSecondVersion({ activity })) {
    throw malformed(`a document, or an edit's inReplyTo, needs the generator ${secondVersion}`)
  }
}

function isSignedBy(statement: IdentityStatement, author: Did, key: Multikey): boolean {
  const { subject, proof } = statement
  return subject === author && proof.verificationMethod === methodOf(author, key) && verifyProof(statement, key)
}

function refusalOf({ issues: [issue] }: z.ZodError): ForaError {
  const reason = `${toDotPath(issue?.path ?? []) || 'at its top level'}: ${issue?.message.slice(0, 200)}`
  return issue?.code === 'too_big'
    ? new ForaError('tooLarge', 'too_large', `The object is over a limit (${reason}).`)
    : malformed(reason)
}

function malformed(reason: string): ForaError {
  return new ForaError('invalid', 'malformed_object', `This is not a signed Fora object (${reason}).`)
}
