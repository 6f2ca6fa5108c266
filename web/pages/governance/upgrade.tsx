import type { FC } from 'hono/jsx'
import { checksums } from '../../../contracts-abi/checksums.ts'
import { exposures, isUpgraded, openUpgrade, upgradeNotes } from '../../../protocol/community/upgrade.ts'
import { Card, Copyable, Empty } from '../../components/blocks.tsx'
import { Fold, ScriptedForm, Submit } from '../../components/forms.tsx'
import { Page } from '../../components/layout/page.tsx'
import { usePage } from '../../page-context.ts'

export const Upgrade: FC = () => {
  const { view, viewer, to } = usePage()
  if (isUpgraded(view))
    return (
      <Page title="Upgrade" section="proposals">
        <Empty title="The voting rules are up to date">This community runs the latest version.</Empty>
      </Page>
    )
  const open = openUpgrade(view)
  const lead =
    'The program that counts this community’s votes has known faults. Only the members can replace it, by a vote.'
  return (
    <Page title="Upgrade" section="proposals" lead={lead} width="single">
      <Card id="exposures" title="What would change">
        <ul class="rows">
          {exposures.map(([today, upgraded]) => (
            <li>
              <p>
                <b>Now:</b> {today}
              </p>
              <p class="soft">
                <b>After:</b> {upgraded}
              </p>
            </li>
          ))}
        </ul>
      </Card>
      <Card id="upgrade" title="Before you vote">
        {upgradeNotes.map((note) => (
          <p>{note}</p>
        ))}
        <Fold label="For those who check the code">
          <p class="soft">The vote is for the code with this SHA-256 checksum, and no other.</p>
          <Copyable text={checksums.community} label="the checksum" />
        </Fold>
        {open !== undefined ? (
          <a class="button primary" href={to(`/proposals/${open.id}`)}>
            The vote is open
          </a>
        ) : viewer?.mayVote ? (
          <ScriptedForm name="upgrade" id="propose-upgrade">
            <Submit>Open the vote</Submit>
          </ScriptedForm>
        ) : (
          <p class="note">Any member who holds a vote can propose it here.</p>
        )}
      </Card>
    </Page>
  )
}
