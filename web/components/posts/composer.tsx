import type { FC } from 'hono/jsx'
import { limits } from '../../../protocol/limits.ts'
import { imageTypes } from '../../../protocol/objects/statements.ts'
import { usePage } from '../../page-context.ts'
import { Field, Panel, ScriptedForm, Submit } from '../forms.tsx'

export const Pictures: FC = () =>
  usePage().view.settings.contentKinds.includes('image') ? (
    <>
      <label class="field">
        <span>Pictures</span>
        <input type="file" name="images" accept={imageTypes.join()} multiple />
        <small>Up to {limits.postImages.value}.</small>
      </label>
      <Panel name="pictures" class="stack" />
    </>
  ) : null

export const ReplyForm: FC<{ parent: string; label: string }> = ({ parent, label }) => (
  <ScriptedForm name="post" id={`reply-${parent}`} values={{ parent }}>
    <Field label={label} name="text" rows={3} maxlength={limits.postLength.value} />
    <Submit>Reply</Submit>
  </ScriptedForm>
)
