/** What follows a form that succeeded. */
export interface Done {
  readonly say?: string
  /** A page of the community to go to. */
  readonly go?: string
  /** An element to move to, and the page that has it if this one does not. */
  readonly show?: { readonly id: string; readonly otherwise: string }
}

export interface Submission {
  readonly form: HTMLFormElement
  readonly data: FormData
  /** A field's text, trimmed. */
  text(name: string): string
}

export type FormHandler = (submission: Submission) => Promise<Done> | Promise<void>

export function submissionOf(form: HTMLFormElement, submitter?: HTMLElement | null): Submission {
  const data = new FormData(form, submitter)
  return { form, data, text: (name) => `${data.get(name) ?? ''}`.trim() }
}
