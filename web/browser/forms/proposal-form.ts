import type { ProposalAction } from '../../../contracts-abi/community.ts'
import { describeAction } from '../../../protocol/community/describe-actions.ts'
import { actionSchema } from '../../../protocol/community/input.ts'
import type { CommunityView } from '../../../protocol/community/view.ts'
import { withView } from '../client/session.ts'
import { element } from '../elements.ts'
import { faultIn } from './explain.ts'
import { type Submission, submissionOf } from './handler.ts'

const lineLists: readonly string[] = ['rules', 'hosts']
const besides: readonly string[] = ['kind', 'title', 'text']
const typingMs = 300

/** The form's fields carry the names that `actionSchema` reads, so every kind of action is read alike. */
export function actionsOf({ form, data, text }: Submission, view: CommunityView): ProposalAction[] {
  const kind = text('kind')
  if (kind === 'resolution') return []
  const fields: Record<string, unknown> = {}
  for (const name of new Set(data.keys())) {
    if (besides.includes(name) || (kind === 'set_parameters' && !isChanged(form, name))) continue
    fields[name] = lineLists.includes(name)
      ? text(name)
          .split('\n')
          .filter((line) => line.trim() !== '')
      : text(name)
  }
  if (kind === 'set_content_kinds') fields.kinds = data.getAll('kinds')
  if (fields.of === 'post') fields.target = /[0-9a-f]{64}/.exec(text('target'))?.[0] ?? fields.target
  if (kind === 'set_parameters' && Object.keys(fields).length === 0)
    throw faultIn('parameters', 'change at least one setting')
  return [actionSchema(view).parse({ [kind]: fields })]
}

function isChanged(form: HTMLFormElement, name: string): boolean {
  const control = form.elements.namedItem(name) as HTMLInputElement | HTMLSelectElement
  return control instanceof HTMLSelectElement
    ? !control.selectedOptions[0]?.defaultSelected
    : control.value.trim() !== control.defaultValue
}

/** Shows, while the form is filled in, the words that voters will read. */
export function preview(panel: HTMLElement): void {
  const form = panel.closest('form') as HTMLFormElement
  let latest = ''
  let pause: ReturnType<typeof setTimeout> | undefined
  const show = async (): Promise<void> => {
    const submission = submissionOf(form)
    const asked = JSON.stringify([...submission.data].filter(([name]) => !besides.includes(name)))
    if (asked === latest) return
    latest = asked
    const describe = (view: CommunityView): string[] =>
      actionsOf(submission, view).map((action) => describeAction(action, view))
    // Half-typed fields are no mistake yet. Sending the form explains what is wrong.
    const words = await withView(describe).catch(() => [])
    if (asked !== latest) return
    panel.replaceChildren(...words.flatMap((line) => [element('h2', {}, 'If it passes'), element('p', {}, line)]))
  }
  form.addEventListener('input', () => {
    clearTimeout(pause)
    pause = setTimeout(show, typingMs)
  })
  if (form.dataset.touched !== undefined) void show()
}
