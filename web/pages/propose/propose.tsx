import type { FC } from 'hono/jsx'
import type { ProposalAction } from '../../../contracts-abi/community.ts'
import { warningsOnOpening } from '../../../protocol/community/overwrites.ts'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { threadLink } from '../../../protocol/objects/thread-links.ts'
import { formatDuration } from '../../../protocol/time.ts'
import { Card } from '../../components/blocks.tsx'
import { Field, Panel, ScriptedForm, Submit } from '../../components/forms.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { textIn, usePage } from '../../page-context.ts'
import { actionForms, type ProposalKind } from './action-forms.tsx'

export const ProposalKinds: FC = () => {
  const { url, to } = usePage()
  const forms = Object.entries(actionForms)
  return (
    <Page title="What do you want to propose?" section="proposals" width="wide">
      {[...new Set(forms.map(([, { group }]) => group))].map((group) => (
        <section class="stack">
          <h2>{group}</h2>
          <ul class="tiles">
            {forms
              .filter(([, form]) => form.group === group)
              .map(([kind, { title, about }]) => (
                <li>
                  <a href={to(`/propose/${kind}`, { thread: textIn(url, 'thread') })}>
                    <b>{title}</b> <span>{about}</span>
                  </a>
                </li>
              ))}
          </ul>
        </section>
      ))}
    </Page>
  )
}

export const Propose: FC = () => {
  const { jobs, community, view, viewer, params, url, to } = usePage()
  const { kind = '' } = params
  if (!Object.hasOwn(actionForms, kind))
    throw new ForaError('notFound', 'not_found', `There is no kind of proposal called ${quoted(kind)}.`)
  const { title, about, Fields } = actionForms[kind as ProposalKind]
  const thread = jobs.posts.read.find(community, textIn(url, 'thread') ?? '')
  return (
    <Page
      title={title}
      lead={about}
      section="proposals"
      width="single"
      back={['Other kinds of proposal', to('/propose', { thread: thread?.id })]}
    >
      {viewer?.mayVote ? (
        <Card id="propose">
          <ScriptedForm name="propose" id={`propose-${kind}-${encodeURIComponent(url.search)}`} values={{ kind }}>
            <Field
              label="Title"
              name="title"
              value={textIn(url, 'title') ?? thread?.content?.title}
              hint="What members see in the list of proposals."
            />
            <Fields />
            <Field
              label="Why"
              name="text"
              value={thread && `${threadLink(community.urls.post(thread.id))}\n\n`}
              rows={6}
              optional
              hint="Make your case. Markdown works."
            />
            {warningsOnOpening([{ [kind]: {} } as ProposalAction], view).map((warning) => (
              <p class="notice warn">{warning}</p>
            ))}
            <Panel name="preview" class="changes" />
            <p class="soft">
              Voting runs for up to {formatDuration(view.settings.parameters.votingPeriod)}. A proposal cannot be edited
              {isUpgraded(view) ? '' : ' or withdrawn'}, and making it is not a vote for it.
            </p>
            <Submit>Open the vote</Submit>
          </ScriptedForm>
        </Card>
      ) : viewer?.maySpeak ? (
        <p class="note">
          Only members who hold a vote can propose. You can raise the idea <a href={to('/write')}>in a post</a>.
        </p>
      ) : (
        <Invitation to="propose" />
      )}
    </Page>
  )
}
