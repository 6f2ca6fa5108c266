import type { FC } from 'hono/jsx'
import { Field, ScriptedForm, Submit } from '../forms.tsx'

export const BanForm: FC<{ of: string; target: string; label: string; place?: string }> = ({
  of,
  target,
  label,
  place = target,
}) => (
  <ScriptedForm name="support" id={`ban-${of}-${place}`} values={{ measure: 'ban', of, target }}>
    <Field label="Reason" name="reason" hint="Everyone can read it in the moderation log, for good." />
    <Submit class="danger">{label}</Submit>
  </ScriptedForm>
)
