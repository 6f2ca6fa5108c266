import type { FC } from 'hono/jsx'
import { usePage } from '../../page-context.ts'
import { ScriptedForm } from '../forms.tsx'
import { offices } from '../people.tsx'

export const DemoBar: FC = () => {
  const { demo, viewer, view, to } = usePage()
  if (demo === undefined) return null
  return (
    <div class="demo needs-script">
      <ScriptedForm name="actAs" id="act-as" class="wrap">
        <span>
          <small>Demo. </small>Act as
        </span>
        {demo.members.map(({ handle, did }) => (
          <button type="submit" name="member" value={did} aria-pressed={did === viewer?.did ? 'true' : 'false'}>
            {handle}
            {offices.map((office) => view.officer(office, did) && <small> {office}</small>)}
          </button>
        ))}
        <button type="submit" name="member" value="" aria-pressed={viewer ? 'false' : 'true'}>
          a visitor
        </button>
        <button type="submit" name="member" value="own" id="act-as-own" data-own hidden>
          yourself
        </button>
        {demo.mail && <a href={to('/demo-mail')}>Mail</a>}
      </ScriptedForm>
    </div>
  )
}
