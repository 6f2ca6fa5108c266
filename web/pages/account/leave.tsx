import type { FC } from 'hono/jsx'
import { Card } from '../../components/blocks.tsx'
import { ScriptedForm, Submit } from '../../components/forms.tsx'
import { HostList } from '../../components/governance/host-list.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { usePage } from '../../page-context.ts'

export const Leave: FC = () => {
  const { viewer, to } = usePage()
  const { status } = viewer?.member ?? {}
  return (
    <Page
      title="Your ways out"
      lead="Nobody can hold you here: not a host, not an officer. These stay open even if you are banned."
    >
      <Card id="export" title="Take your data">
        <p class="soft">One file with everything that you have posted, signed by you, ready to import elsewhere.</p>
        {status ? (
          <ScriptedForm name="export" id="export-form">
            <Submit>Export my data</Submit>
          </ScriptedForm>
        ) : (
          <Invitation to="export" />
        )}
      </Card>
      <Card id="switch" title="Switch host">
        <p class="soft">
          Your account, posts and votes are already at every host. Open another and sign in there with your recovery
          phrase.
        </p>
        <HostList />
        {status && (
          <ScriptedForm
            name="move"
            id="move"
            confirm="Tell your followers across the fediverse to follow you at this host?"
          >
            <p class="soft">
              If you have come from another host, your followers on Mastodon and elsewhere can come along.
            </p>
            <Submit class="">Bring my followers to this host</Submit>
          </ScriptedForm>
        )}
      </Card>
      <Card id="together" title="Move the whole community">
        <p class="soft">
          If a host lets everyone down, the members can vote for others. The community keeps its name, its members and
          its history.
        </p>
        <p>
          <a class="button" href={to('/propose/set_seed_hosts')}>
            Propose new hosts
          </a>
        </p>
      </Card>
      {(status === 'active' || status === 'banned') && (
        <Card id="depart" title="Leave the community">
          <p class="soft">
            You give up your vote and any office. Your posts stay unless you delete them, and your account stays yours.
          </p>
          <ScriptedForm name="leave" id="leave" confirm="Leave the community? To come back you must be admitted again.">
            <Submit class="danger">Leave</Submit>
          </ScriptedForm>
        </Card>
      )}
    </Page>
  )
}
