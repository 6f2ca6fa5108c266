import type { CommunityView } from './view.ts'

const nextSteps: Readonly<Record<string, string>> = {
  founding: '`fora members` shows who is still only invited.',
  no_consent: 'They ask with `fora join`.',
  not_an_officer: '`fora members` lists the officers.',
  over_budget: 'Only a vote can raise it.',
  queue_full: 'Another officer can still act.',
}

/** The contract's words, with handles in place of the DIDs that it goes by. */
export function withNames(reason: string, view: Pick<CommunityView, 'nameOf'>): string {
  return reason.replace(/did:(?:fora|key|web):[\w.%:-]*\w/g, (did) => view.nameOf(did))
}

/** Why the contract refused a message, for the person who signed it. */
export function describeRefusal(code: string, reason: string, view: Pick<CommunityView, 'nameOf'>): string {
  const words = withNames(reason, view).replace(
    /^(signer|member|office): |^proposal: (?=there )|^(proposal):(?= \d)/,
    '$2',
  )
  return `Refused: ${words.replace(/\.?$/, '.')} ${nextSteps[code] ?? ''}`.trimEnd()
}
