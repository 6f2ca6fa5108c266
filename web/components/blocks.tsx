import type { Child, FC, PropsWithChildren } from 'hono/jsx'

export const Empty: FC<PropsWithChildren<{ title: string }>> = ({ title, children }) => (
  <div class="empty">
    <strong>{title}</strong>
    {children && <p>{children}</p>}
  </div>
)

export const Facts: FC<{ rows: readonly (readonly [string, Child])[] }> = ({ rows }) => (
  <dl class="facts">
    {rows.map(([label, value]) => (
      <div>
        <dt>{label}</dt>
        <dd>{value}</dd>
      </div>
    ))}
  </dl>
)

export const Card: FC<PropsWithChildren<{ title?: string; id?: string; more?: Child }>> = ({
  title,
  id,
  more,
  children,
}) => (
  <section class="card" id={id}>
    {title && (
      <div class="card-head">
        <h2>{title}</h2>
        {more}
      </div>
    )}
    {children}
  </section>
)

export const Copyable: FC<{ text: string; label: string }> = ({ text, label }) => (
  <div class="copyable">
    <code>{text}</code>
    <button type="button" class="small needs-script" data-copy={text} aria-label={`Copy ${label}`}>
      Copy
    </button>
  </div>
)
