/** Strings become text nodes. No script here parses what people wrote as HTML. */
export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  attributes: Readonly<Record<string, string>>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const made = document.createElement(name)
  for (const [attribute, value] of Object.entries(attributes)) made.setAttribute(attribute, value)
  made.append(...children)
  return made
}

/** A copy of the form in one of the page's templates, which the host leaves out for those who may not use it. */
export function formFrom(
  template: string,
  id: string,
  values: Readonly<Record<string, string>>,
): HTMLFormElement | undefined {
  const { content } = document.querySelector<HTMLTemplateElement>(`template#${template}`) ?? {}
  const form = content?.firstElementChild?.cloneNode(true) as HTMLFormElement | undefined
  if (form === undefined) return undefined
  form.id = id
  form.querySelector('.outcome')?.setAttribute('id', `${id}-outcome`)
  for (const [name, value] of Object.entries(values))
    form.querySelector(`[name="${name}"]`)?.setAttribute('value', value)
  return form
}
