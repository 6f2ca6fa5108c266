import type { FC } from 'hono/jsx'
import { checkedWords } from '../browser/checked-words.ts'
import { Card } from './blocks.tsx'
import { Check, Panel } from './forms.tsx'

/** Part of any form that makes an account. The browser fills in the words, and offers the passkey if it can make one. */
export const WayBackIn: FC = () => (
  <Card title="Your way back in">
    <Panel name="wayBackIn" class="stack way-back-in">
      <p class="soft">There is no password, and nobody can reset your account. Save a way to sign in again.</p>
      <div class="stack ways" hidden>
        <label class="check">
          <input type="radio" name="way" value="passkey" />
          <span>
            <b>A passkey.</b> Your fingerprint, face or screen lock signs you in on this site.
          </span>
        </label>
        <label class="check">
          <input type="radio" name="way" value="words" checked />
          <span>
            <b>Twelve words,</b> on paper. They work on any site that carries this community.
          </span>
        </label>
      </div>
      <div class="stack by-words">
        <div class="stack to-save">
          <ol class="phrase" />
          <button type="button">Print a recovery sheet</button>
        </div>
        <Check name="saved">I have written them down</Check>
        <div class="to-check">
          {checkedWords.map((place) => (
            <label class="field">
              <span>Word {place}</span>
              <input name="phrase" autocomplete="off" autocapitalize="none" spellcheck={'false' as never} />
            </label>
          ))}
        </div>
      </div>
    </Panel>
  </Card>
)
