import type { FC } from 'hono/jsx'
import type { StoredDocument } from '../../../protocol/identity/records.ts'
import { Card } from '../../components/blocks.tsx'
import { Check, Field, Fold, Panel, PhraseField, ScriptedForm, Submit } from '../../components/forms.tsx'

export const Devices: FC<{ document: StoredDocument; handle?: string }> = ({ document, handle }) => {
  const isListed = ({ key, label }: StoredDocument['keys'][number]): boolean =>
    !document.capability_invocation.includes(key) || label.startsWith('Passkey')
  const labels = new Set(document.keys.filter(isListed).map(({ label }) => label))
  return (
    <Card id="devices" title="Devices and ways back in">
      <p class="soft">
        Each can act as you. Changing this list takes your recovery phrase or passkey, so a stolen device cannot lock
        you out.
      </p>
      <ul class="rows">
        {[...labels].map((label) => (
          <li class="post-actions roomy" id={`device-${encodeURIComponent(label)}`}>
            <bdi class="name">{label}</bdi>
            <Fold label="Remove">
              <ScriptedForm name="removeDevice" id={`remove-${encodeURIComponent(label)}`} values={{ label }}>
                <PhraseField />
                <Check name="stolen">It was stolen: also hide everything that it posted</Check>
                <Submit class="danger">Remove it</Submit>
              </ScriptedForm>
            </Fold>
          </li>
        ))}
      </ul>
      <Fold label="Link another device" class="strong">
        <ScriptedForm name="addDevice" id="add-device">
          <Panel name="scannedCode" />
          <Field
            label="Its code"
            name="code"
            hint="The other device shows it under “Sign in”. Approve only a code that you took from there yourself."
            exact
          />
          <PhraseField />
          <Submit>Approve</Submit>
        </ScriptedForm>
      </Fold>
      <Fold label="Print a recovery sheet" class="strong">
        <ScriptedForm name="printSheet" id="print-sheet">
          <p class="soft">A passkey works on this site alone. The sheet also works if this site is gone.</p>
          <PhraseField />
          <Submit>Print</Submit>
        </ScriptedForm>
      </Fold>
      <Panel name="passkeys">
        <Fold label="Add a passkey" class="strong">
          <ScriptedForm name="addPasskey" id="add-passkey" values={{ handle }}>
            <PhraseField />
            <Submit>Add the passkey</Submit>
          </ScriptedForm>
        </Fold>
      </Panel>
      <Fold label="Let my wallet sign ballots" class="strong needs-wallet">
        <ScriptedForm name="addWallet" id="add-wallet">
          <PhraseField />
          <Submit>Add the wallet</Submit>
        </ScriptedForm>
      </Fold>
    </Card>
  )
}
