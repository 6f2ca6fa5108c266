import type { Child, FC, PropsWithChildren } from 'hono/jsx'
import type { FormName, PanelName } from '../browser/member.ts'
import type { Query } from '../page-context.ts'

interface ActProps {
  readonly name: FormName
  /** Unique on the page. It keeps what was typed through updates and reloads. */
  readonly id: string
  readonly values?: Query
  readonly class?: string
  /** A question to ask first. */
  readonly confirm?: string
}

/** A form that the browser signs and sends itself. `dialog` submits nowhere, so no field reaches the host by accident. */
export const ScriptedForm: FC<PropsWithChildren<ActProps>> = ({
  name,
  id,
  values = {},
  children,
  confirm,
  class: kind = 'stack',
}) => (
  <form method="dialog" id={id} class={kind} data-form={name} data-confirm={confirm}>
    {Object.entries(values).map(
      ([field, value]) => value !== undefined && <input type="hidden" name={field} value={value} />,
    )}
    {children}
    <p class="outcome" id={`${id}-outcome`} role="status" data-own />
  </form>
)

interface FieldProps {
  readonly label: string
  readonly name: string
  readonly hint?: Child
  readonly value?: string | number
  readonly optional?: boolean
  /** Makes it a text area. */
  readonly rows?: number
  readonly maxlength?: number
  readonly placeholder?: string
  readonly inputmode?: 'email' | 'numeric'
  /** For handles, codes and phrases: no capitals, spelling service or autofill. */
  readonly exact?: boolean
}

export const Field: FC<FieldProps> = ({ label, hint, value, optional, rows, exact, ...rest }) => {
  const control = {
    ...rest,
    required: !optional,
    ...(exact
      ? { autocomplete: 'off', autocapitalize: 'none' as const, spellcheck: 'false' as never }
      : { dir: 'auto' }),
  }
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: both branches hold one
    <label class="field">
      <span>
        {label}
        {optional && <i> optional</i>}
      </span>
      {rows === undefined ? (
        <input {...control} value={value} />
      ) : (
        <textarea {...control} rows={rows}>
          {value}
        </textarea>
      )}
      {hint && <small>{hint}</small>}
    </label>
  )
}

/** Left empty, it asks for a passkey. */
export const PhraseField: FC = () => (
  <label class="field">
    <span>Recovery phrase</span>
    <textarea name="phrase" rows={2} autocomplete="off" autocapitalize="none" spellcheck={'false' as never} />
    <small>Your twelve words, which are neither sent nor stored. If you have a passkey, leave this empty.</small>
  </label>
)

/** A part of the page that the browser fills, and that updates from the host leave alone. */
export const Panel: FC<PropsWithChildren<{ name: PanelName; class?: string; as?: 'div' | 'ol' | 'span' }>> = ({
  name,
  as: Tag = 'div',
  children,
  class: kind,
}) => (
  <Tag id={`panel-${name}`} class={kind} data-panel={name} data-own>
    {children}
  </Tag>
)

interface ChoiceProps {
  readonly label: string
  readonly name: string
  readonly value?: string
  readonly options: readonly (readonly [value: string, label: string])[]
}

export const Select: FC<ChoiceProps> = ({ label, name, value, options }) => (
  <label class="field">
    <span>{label}</span>
    <select name={name}>
      {options.map(([option, words]) => (
        <option value={option} selected={option === value}>
          {words}
        </option>
      ))}
    </select>
  </label>
)

export const Check: FC<PropsWithChildren<{ name: string; value?: string; checked?: boolean; required?: boolean }>> = ({
  children,
  value = 'yes',
  ...rest
}) => (
  <label class="check">
    <input type="checkbox" value={value} {...rest} />
    <span>{children}</span>
  </label>
)

export const Submit: FC<PropsWithChildren<{ class?: string; name?: string; value?: string }>> = ({
  children,
  class: kind = 'primary',
  ...rest
}) => (
  <button type="submit" class={kind} {...rest}>
    {children}
  </button>
)

/** A form that stays folded until it is wanted. */
export const Fold: FC<PropsWithChildren<{ label: string; class?: string; open?: boolean }>> = ({
  label,
  open,
  children,
  class: kind = '',
}) => (
  <details class={`fold ${kind}`} open={open}>
    <summary>{label}</summary>
    {children}
  </details>
)
