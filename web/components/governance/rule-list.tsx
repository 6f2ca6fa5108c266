import type { FC } from 'hono/jsx'
import { usePage } from '../../page-context.ts'

export const RuleList: FC = () => {
  const { rules } = usePage().view.settings
  if (rules.length === 0) return <p class="soft">The members have written no rules.</p>
  return (
    <ol class="rules">
      {rules.map((rule) => (
        <li dir="auto">{rule}</li>
      ))}
    </ol>
  )
}
