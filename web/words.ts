import { count } from '../protocol/community/describe-actions.ts'

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

export function describeReplies(amount: number): string {
  return amount === 0 ? 'No replies yet' : amount === 1 ? '1 reply' : `${amount} replies`
}

export function describePower(power: number): string {
  return power === 0 ? 'No vote' : count(power, 'vote')
}
