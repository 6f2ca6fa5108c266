import { InvalidArgumentError } from 'commander'

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text.trim())) throw new InvalidArgumentError('Expected a whole number.')
  return Number(text)
}

/** Gathers the values of a flag that may be given several times. */
export function repeat(value: string, earlier: string[] = []): string[] {
  return [...earlier, value.trim()]
}
