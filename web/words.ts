import { count } from '../protocol/community/describe-actions.ts'

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

export function excerpt(text: string, length: number): string {
  const line = text
    .slice(0, length * 4)
    .replace(/\s+/g, ' ')
    .trim()
  return line.length <= length
    ? line
    : `${[...line]
        .slice(0, length)
        .join('')
        .replace(/ \S{0,20}$/, '')}…`
}

export function describeReplies(amount: number): string {
  return amount === 0 ? 'No replies yet' : amount === 1 ? '1 reply' : `${amount} replies`
}

export function describePower(power: number): string {
  return power === 0 ? 'No vote' : count(power, 'vote')
}
