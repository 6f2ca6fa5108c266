import { encode } from 'uqr'

const svg = 'http://www.w3.org/2000/svg'

/** Black on white in any theme, with the quiet zone that scanners need. */
export function qrCode(text: string, label: string): SVGElement {
  const { size, data } = encode(text, { ecc: 'M', border: 4 })
  const make = (name: string, attributes: Record<string, string | number>): SVGElement => {
    const made = document.createElementNS(svg, name)
    for (const [attribute, value] of Object.entries(attributes)) made.setAttribute(attribute, `${value}`)
    return made
  }
  const squares = data.flatMap((row, y) => row.flatMap((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : [])))
  const code = make('svg', {
    class: 'qr',
    viewBox: `0 0 ${size} ${size}`,
    role: 'img',
    'aria-label': label,
    'shape-rendering': 'crispEdges',
  })
  code.append(
    make('rect', { width: size, height: size, fill: '#fff' }),
    make('path', { d: squares.join(''), fill: '#000' }),
  )
  return code
}
