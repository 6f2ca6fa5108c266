import { element } from './elements.ts'

/** Prints these in place of the page. */
export function printSheet(kind: string, ...children: Node[]): void {
  const sheet = element('div', { class: `sheet ${kind}` }, ...children)
  document.querySelector('.sheet')?.remove()
  document.documentElement.append(sheet)
  addEventListener('afterprint', () => sheet.remove(), { once: true })
  window.print()
}

export function communityName(): string {
  return document.querySelector('.brand bdi')?.textContent ?? 'Fora'
}
