import type { FC } from 'hono/jsx'
import { Card, Empty } from '../../components/blocks.tsx'
import { Field, Fold, Panel, PhraseField, ScriptedForm, Submit } from '../../components/forms.tsx'
import { Page } from '../../components/layout/page.tsx'
import { usePage } from '../../page-context.ts'

export const SignIn: FC = () => {
  const { view, viewer, to } = usePage()
  if (viewer)
    return (
      <Page title="Sign in" width="narrow">
        <Empty title="You are signed in">
          <a href={to('/account')}>Go to your account</a>
        </Empty>
      </Page>
    )
  if (view.summary.registry === undefined) {
    return (
      <Page title="Sign in" width="narrow">
        <Empty title="Accounts here live on one device">Use the one with which you joined.</Empty>
      </Page>
    )
  }
  return (
    <Page
      title="Sign in"
      lead="This browser gets a key of its own, which you can remove again at any time."
      width="narrow"
    >
      <p class="notice warn without-script">Signing in needs JavaScript, because your keys are made in your browser.</p>
      <Panel name="passkeys">
        <ScriptedForm name="signIn" id="by-passkey">
          <Submit>Sign in with a passkey</Submit>
        </ScriptedForm>
      </Panel>
      <Card id="by-phrase" title="With your recovery phrase">
        <ScriptedForm name="signIn" id="sign-in">
          <PhraseField />
          <Submit>Sign in</Submit>
        </ScriptedForm>
      </Card>
      <Card id="by-code" title="From another device">
        <p class="soft">
          Scan a code with a phone that is signed in, or take it to your account page there. Your past messages come
          along.
        </p>
        <Fold label="Show the code" class="strong">
          <Panel name="deviceCode" class="stack" />
          <ScriptedForm name="finishLink" id="finish-link">
            <Field label="Then give your handle" name="handle" exact />
            <Submit class="">Finish</Submit>
          </ScriptedForm>
        </Fold>
      </Card>
      <p class="soft">
        New here? <a href={to('/join')}>Join</a>. Lost every way in?{' '}
        <a href={to('/join', { seat: 'lost' })}>Ask for your seat back</a>.
      </p>
    </Page>
  )
}
