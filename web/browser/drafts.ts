// What was typed outlives a reload or a failure, for as long as the tab does.
import { drawnFor, place } from './place.ts'

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement

const keyOf = (form: HTMLFormElement): string => `draft ${place.base} ${drawnFor()} ${form.id}`

/** Never a recovery phrase. */
function controlsOf(form: HTMLFormElement): Control[] {
  const controls = form.querySelectorAll<Control>('input:not([type]), textarea, select')
  return [...controls].filter(({ name }) => name !== 'phrase' && name !== 'alt')
}

export function keepDraft(form: HTMLFormElement): void {
  form.dataset.touched = ''
  if (form.dataset.act === undefined) return
  sessionStorage.setItem(
    keyOf(form),
    JSON.stringify(Object.fromEntries(controlsOf(form).map(({ name, value }) => [name, value]))),
  )
}

export function dropDraft(form: HTMLFormElement): void {
  sessionStorage.removeItem(keyOf(form))
  delete form.dataset.touched
  form.reset()
}

export function restoreDrafts(): void {
  for (const form of document.querySelectorAll<HTMLFormElement>('form[data-act]:not([data-touched])')) {
    const draft: Record<string, string> | null = JSON.parse(sessionStorage.getItem(keyOf(form)) ?? 'null')
    if (draft === null) continue
    for (const control of controlsOf(form)) control.value = draft[control.name] ?? control.value
    form.dataset.touched = ''
    form.closest('details')?.setAttribute('open', '')
  }
}
