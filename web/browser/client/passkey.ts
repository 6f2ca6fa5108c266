// A passkey stands for a recovery phrase: its PRF output is the phrase's entropy, so no host has anything to keep.
import { phraseFromSecret } from '../../../member-client/recovery.ts'
import { ForaError } from '../../../protocol/errors.ts'

const extensions = { prf: { eval: { first: new TextEncoder().encode('Fora passkey 1') } } }

/** Nobody checks a passkey's signature, so a challenge only has to be there. */
const random = (): BufferSource => crypto.getRandomValues(new Uint8Array(16))

/** A passkey belongs to a domain, which a numeric address is not. */
export async function canUsePasskeys(): Promise<boolean> {
  if (!('PublicKeyCredential' in window) || /^[\d.]+$|^\[/.test(location.hostname)) return false
  return (await PublicKeyCredential.getClientCapabilities?.())?.['extension:prf'] !== false
}

/** Makes a passkey, and gives its phrase. `name` is what the owner's password manager will list it under. */
export async function createPasskey(name: string): Promise<string> {
  const made = await ask(() =>
    navigator.credentials.create({
      publicKey: {
        rp: { name: location.hostname },
        user: { id: random(), name, displayName: name },
        challenge: random(),
        pubKeyCredParams: [-8, -7, -257].map((alg) => ({ type: 'public-key', alg })),
        authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
        extensions,
      },
    }),
  )
  const { enabled, results } = made.getClientExtensionResults().prf ?? {}
  // Some authenticators give their output only when they are used.
  return enabled && results === undefined ? openPasskey(made.rawId) : phraseOf(made)
}

/** The phrase of the passkey that the member picks. */
export async function openPasskey(id?: BufferSource): Promise<string> {
  const allowCredentials = id && [{ type: 'public-key' as const, id }]
  const publicKey = { challenge: random(), userVerification: 'required' as const, allowCredentials, extensions }
  return phraseOf(await ask(() => navigator.credentials.get({ publicKey })))
}

async function ask(request: () => Promise<Credential | null>): Promise<PublicKeyCredential> {
  const credential = (await canUsePasskeys()) ? await request().catch(() => null) : null
  if (credential !== null) return credential as PublicKeyCredential
  throw new ForaError('refused', 'no_passkey', 'No passkey was given. Try again, or use the twelve words.')
}

function phraseOf(credential: PublicKeyCredential): string {
  const output = credential.getClientExtensionResults().prf?.results?.first
  if (output !== undefined) return phraseFromSecret(new Uint8Array(output as ArrayBuffer))
  throw new ForaError('unsupported', 'no_prf', 'This kind of passkey cannot keep an account. Use the twelve words.')
}
