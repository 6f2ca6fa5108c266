/** The start of a text, on one line, cut at a word where it can be. */
export function excerpt(text: string, length: number): string {
  const line = text
    .slice(0, length * 4)
    .replace(/\s+/g, ' ')
    .trim()
  if (line.length <= length) return line
  const start = [...line].slice(0, length).join('')
  return `${start.replace(/ \S{0,20}$/, '')}…`
}
