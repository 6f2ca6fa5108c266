// What was typed outlives a reload or a failure, for as long as the tab does.
import { drawnFor, pageInfo } from './page-info.ts'

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement

const keyOf = (form: HTMLFormElement): string => `draft ${pageInfo.base} ${drawnFor()} ${form.id}`

/** Never a word of a recovery phrase, nor the tick that hides a new one. */
function controlsOf(form: HTMLFormElement): Control[] {
  const controls = form.querySelectorAll<Control>(
    'input:not([type]), [type="checkbox"], [name="preset"], textarea, select',
  )
  return [...controls].filter(({ name }) => !['phrase', 'saved', 'alt'].includes(name))
}

const isTick = (control: Control): control is HTMLInputElement & { type: 'checkbox' | 'radio' } =>
  ['checkbox', 'radio'].includes(control.type)

export function keepDraft(form: HTMLFormElement): void {
  form.dataset.touched = ''
  if (form.dataset.form === undefined) return
  const draft = new URLSearchParams()
  for (const control of controlsOf(form))
    if (!isTick(control) || control.checked) draft.append(control.name, control.value)
  sessionStorage.setItem(keyOf(form), `${draft}`)
}

export function dropDraft(form: HTMLFormElement): void {
  sessionStorage.removeItem(keyOf(form))
  delete form.dataset.touched
  form.reset()
}

export function restoreDrafts(): void {
  for (const form of document.querySelectorAll<HTMLFormElement>('form[data-form]:not([data-touched])')) {
    const kept = sessionStorage.getItem(keyOf(form))
    if (kept === null) continue
    const draft = new URLSearchParams(kept)
    for (const control of controlsOf(form)) {
      if (isTick(control)) control.checked = draft.has(control.name, control.value)
      else control.value = draft.get(control.name) ?? control.value
    }
    form.dataset.touched = ''
    form.closest('details')?.setAttribute('open', '')
  }
}
