import { ZodError } from 'zod'
import { withNames } from '../../../protocol/community/describe-refusal.ts'
import { ForaError, messageOf } from '../../../protocol/errors.ts'
import { capitalised } from '../../words.ts'

export interface Explanation {
  readonly message: string
  /** The field to correct. */
  readonly control?: HTMLElement
}

/** Such as `action 1, profile.handle: too long`. A form makes one action, so its number says nothing. */
const refusal: RegExp = /^(?:action \d+, )?(?:\S+\.)?([a-zA-Z_]+)(?:\[\d+\])?: (.+)$/s

/** Where a contract names the setting, and not the field of the action that changes it. */
const fieldOfSetting: Readonly<Record<string, string>> = {
  seedHosts: 'hosts',
  parameters: 'parametersThreshold',
  rules: 'rulesThreshold',
  elections: 'electionsThreshold',
}

/** Members know nothing of nodes and fees. The host's log has the details. */
const inPlainWords: readonly (readonly [codes: RegExp, words: string])[] = [
  [/chain_stopped/, 'The network that records decisions has stopped for now. You can still read and post.'],
  [/unconfirmed/, 'It was sent, but the network that records decisions has not confirmed it yet.'],
  [/fee_too_low|unfunded/, 'This host cannot pay for recording it just now.'],
  [/node|chain|mempool|rpc|query/, 'The network that records decisions is not answering.'],
]

/** Names the field, as the contracts do in their refusals. */
export function faultIn(field: string, reason: string): ForaError {
  return new ForaError('invalid', 'invalid_field', `${field}: ${reason}`)
}

/** A failure in words for whoever filled the form in. */
export function explain(error: unknown, form?: HTMLFormElement): Explanation {
  if (error instanceof ZodError) {
    const [issue] = error.issues
    return atField(`${issue?.path.findLast((step) => typeof step === 'string') ?? ''}`, issue?.message ?? '', form)
  }
  if (!(error instanceof ForaError)) return { message: `Something went wrong in this browser: ${messageOf(error)}` }
  if (error.kind === 'unavailable') {
    const cause =
      error.code === 'host_unreachable'
        ? 'No host is answering.'
        : (inPlainWords.find(([codes]) => codes.test(error.code))?.[1] ?? error.message)
    const advice =
      form?.dataset.form === 'vote'
        ? 'It is safe to vote again: a ballot cannot count twice.'
        : 'Try again in a moment.'
    return { message: `${cause} Nothing is lost. ${advice}` }
  }
  if (error.code === 'unknown_request_key')
    return { message: 'This browser has been removed from your account. Sign out, then sign in again.' }
  if (error.code === 'wrong_key')
    return { message: 'This browser’s key may not sign that. Your account page says what it can do.' }
  if (error.code === 'invalid_phrase' || error.code === 'unknown_phrase') return atField('phrase', error.message, form)
  const [, name = '', reason = error.message] = refusal.exec(error.message) ?? []
  const field = name.replace(/_(.)/g, (_, letter) => letter.toUpperCase())
  return atField(form?.elements.namedItem(field) ? field : (fieldOfSetting[field] ?? field), reason, form)
}

function atField(field: string, reason: string, form?: HTMLFormElement): Explanation {
  const control = form?.querySelector<HTMLElement>(`.field > [name="${CSS.escape(field)}"]`) ?? undefined
  const label = control?.previousElementSibling?.firstChild?.textContent
  const words = withNames(reason, { nameOf: () => 'this person' })
    .trimEnd()
    .replace(/(?<![.?!])$/, '.')
  const isSentence = /^\p{Lu}/u.test(words)
  return {
    message: label && !isSentence ? `${label}: ${words}` : capitalised(words),
    control,
  }
}
