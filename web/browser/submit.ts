import { dropDraft } from './drafts.ts'
import { type Done, submissionOf } from './forms/handler.ts'
import { fetchPage, refresh } from './live.ts'
import { pageInfo } from './page-info.ts'

const slowMs = 8000

export async function submit(form: HTMLFormElement, submitter: HTMLElement | null): Promise<void> {
  const { form: name = '', confirm: question } = form.dataset
  if (form.ariaBusy === 'true' || (question !== undefined && !confirm(question))) return
  // Browsers take spaces for an answer.
  for (const control of form.querySelectorAll<HTMLInputElement>('[required]'))
    if (control.value.trim() === '') control.value = ''
  if (!form.reportValidity()) return
  const outcome = form.querySelector('.outcome') as HTMLElement
  const tell = (text: string, kind = ''): void => {
    outcome.className = `outcome ${kind}`
    outcome.textContent = text
  }
  const submission = submissionOf(form, submitter)
  for (const control of form.querySelectorAll('[aria-invalid]')) control.removeAttribute('aria-invalid')
  form.append(outcome)
  form.ariaBusy = 'true'
  tell('Sending…')
  const slow = setTimeout(() => tell('Still waiting for an answer…'), slowMs)
  const member = await import('./member.ts').catch(() => undefined)
  let done: Done
  try {
    if (member === undefined) throw new Error('no script')
    done = (await member.handlers[name as keyof typeof member.handlers](submission)) ?? {}
  } catch (error) {
    const { message, control } = member?.explain(error, form) ?? {
      message: 'This host is not answering. What you typed is kept: reload the page when it is back.',
    }
    // In a long form, its end may be out of sight of the field.
    control?.closest('.field')?.after(outcome)
    tell(message, 'failed')
    control?.setAttribute('aria-invalid', 'true')
    control?.setAttribute('aria-describedby', outcome.id)
    control?.focus()
    return
  } finally {
    clearTimeout(slow)
    form.ariaBusy = null
  }
  dropDraft(form)
  tell(done.say ?? '', 'done')
  if (done.say === undefined) form.closest('details')?.removeAttribute('open')
  if (!(await follow(done)))
    tell('Done, through another host. This one is not answering, so it cannot show it yet.', 'done')
}

/** False if the page's own host is down, when leaving the page would only lead to the browser's error. */
async function follow({ go, show }: Done): Promise<boolean> {
  if (go !== undefined && (await fetchPage(pageInfo.base + go)) !== undefined) {
    location.assign(pageInfo.base + go)
    return true
  }
  if (!(await refresh())) return false
  if (show === undefined) return true
  const shown = document.getElementById(show.id)
  if (shown === null) location.assign(pageInfo.base + show.otherwise)
  shown?.setAttribute('tabindex', '-1')
  shown?.focus()
  return true
}
