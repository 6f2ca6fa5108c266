import { newHandle, suggestHandle } from '../../../protocol/community/founding.ts'
import { parameterChangesSchema, wholeNumber } from '../../../protocol/community/input.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { attemptOf, finishFounding, found, type Terms } from '../client/founding.ts'
import { storedIdentity } from '../client/store.ts'
import { faultIn } from './explain.ts'
import type { FormHandler, Submission } from './handler.ts'
import { ensureAccount } from './way-back-in.ts'

/** Takes the operator's code from the link, and offers to finish a founding that was cut off. */
export async function resumeFounding(panel: HTMLElement): Promise<void> {
  const code = document.querySelector<HTMLInputElement>('#found [name="code"]')
  if (code && location.hash) code.value = new URLSearchParams(`code=${location.hash.slice(1)}`).get('code') ?? ''
  const attempt = attemptOf((await storedIdentity.get())?.did ?? '')
  panel.querySelector('b')?.replaceChildren(attempt?.request.profile.name ?? '')
  panel.firstElementChild?.toggleAttribute('hidden', attempt === undefined)
}

function handleIn(field: string, text: string): string {
  const { data, error } = newHandle.safeParse(text)
  if (data === undefined) throw faultIn(field, error?.issues[0]?.message ?? '')
  return data
}

function peopleIn({ text }: Submission): number {
  const people = wholeNumber.safeParse(text('people').normalize('NFKC')).data
  const most = limits.foundingInvitations.value
  if (people === undefined || people > most) throw faultIn('people', `Give a number from 0 to ${most}`)
  return people
}

/** A pasted list brings its own numbers or bullets. */
function rulesIn({ text }: Submission): string[] {
  const lines = text('rules').split(/[\n\r\u2028\u2029]+/)
  return lines
    .map((line) =>
      line
        .replace(/^\s*(\d{1,2}[.)]|[-*•–])\s+/, '')
        .replace(/\s+/g, ' ')
        .trim(),
    )
    .filter(Boolean)
}

function termsIn(submission: Submission): Terms {
  const { text } = submission
  const parameters = Object.fromEntries(['votingPeriod', 'delay'].filter(text).map((name) => [name, text(name)]))
  parameterChangesSchema.parse(parameters)
  const handle = text('address') ? handleIn('address', text('address')) : suggestHandle(text('name')) || 'group'
  return {
    code: text('code') || undefined,
    profile: { name: text('name'), handle, summary: text('summary').replace(/\r\n?/g, '\n') },
    preset: text('preset') === 'forum' ? 'forum' : 'co-op',
    parameters,
    rules: rulesIn(submission),
  }
}

/** The host and the contract name things otherwise than the form does. */
function inFormsWords(error: unknown): unknown {
  if (!(error instanceof ForaError)) return error
  if (error.code === 'wrong_code') return faultIn('code', error.message)
  const [, place, reason = ''] = /^(\S+): (.*)$/s.exec(error.message) ?? []
  return place === 'profile.handle' ? faultIn('address', reason) : error
}

export const foundingForms = {
  async found(submission) {
    try {
      const [terms, people] = [termsIn(submission), peopleIn(submission)]
      const handle = handleIn('handle', submission.text('handle'))
      await ensureAccount(submission)
      return { go: `${(await found(terms, handle, people)).path}/invitations` }
    } catch (cause) {
      const error = inFormsWords(cause)
      // What is wrong may be in the fold, where neither it nor the message would be seen.
      if (/votingPeriod|delay|address/.test(`${error}`))
        submission.form.querySelector('details')?.setAttribute('open', '')
      throw error
    }
  },

  async finishFounding() {
    return { go: `${(await finishFounding()).path}/invitations` }
  },
} satisfies Record<string, FormHandler>
