import type { MarkdownIt } from 'markdown-it'
import { limits } from '../../../protocol/limits.ts'

/** Short rows are filled up to the header's width, so a short text could make a huge table. Such a text gets none. */
export function boundedTables(markdown: MarkdownIt): void {
  markdown.core.ruler.before('block', 'bound_tables', ({ src }) => {
    const fits = !src.includes('|') || mostCells(src) <= limits.tableCells.value
    markdown.block.ruler[fits ? 'enable' : 'disable']('table')
  })
  const { rules } = markdown.renderer
  // A wide table scrolls by itself, which a keyboard can make it do only if it takes the focus.
  rules.table_open = () => '<table tabindex="0">\n'
  // Pages allow no inline style.
  rules.th_open = rules.td_open = (tokens, index) => {
    const { tag = '' } = tokens[index] ?? {}
    const [side] = /center|right/.exec(`${tokens[index]?.attrGet('style')}`) ?? []
    return side === undefined ? `<${tag}>` : `<${tag} class="${side}">`
  }
}

/** A table lies within one run of lines, and is no wider than a line of dashes above its rows. */
function mostCells(text: string): number {
  let [cells, width] = [0, 0]
  for (const line of text.split('\n')) {
    if (line.trim() === '') width = 0
    else if (/^[\s>|:-]*$/.test(line)) width = Math.max(width, line.match(/-+/g)?.length ?? 0)
    cells += width
  }
  return cells
}
