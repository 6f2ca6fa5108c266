import type { FC } from 'hono/jsx'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { Card } from '../../components/blocks.tsx'
import { Field, Fold, ScriptedForm, Submit } from '../../components/forms.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Documents, Pictures } from '../../components/posts/composer.tsx'
import { textIn, usePage } from '../../page-context.ts'

export const Write: FC = () => {
  const { jobs, community, view, viewer, url } = usePage()
  const edit = textIn(url, 'edit')
  const post = edit === undefined ? undefined : jobs.posts.read.find(community, edit)
  const old = post?.content
  if (edit !== undefined && old === undefined)
    throw new ForaError('notFound', 'unknown_post', 'This host has no such post.')
  const erasing = isUpgraded(view)
    ? 'Hosts erase the earlier text.'
    : 'Hosts keep the very first version until you delete the post, and erase the others.'
  return (
    <Page
      title={old ? 'Edit your post' : 'New post'}
      section="posts"
      width="single"
      lead={old ? erasing : 'Posts are public, here and across the fediverse.'}
    >
      {!viewer?.maySpeak ? (
        <Invitation to="post" />
      ) : (
        <Card id="write">
          <ScriptedForm name={old ? 'edit' : 'post'} id={`write-${edit ?? 'new'}`} values={{ post: edit }}>
            {post?.parent === undefined && (
              <Field label="Title" name="title" value={old?.title} maxlength={limits.titleLength.value} optional />
            )}
            <Field
              label="Text"
              name="text"
              value={old?.text}
              rows={10}
              maxlength={limits.postLength.value}
              optional
              hint="Markdown works: **bold**, *italic*, lists, quotes, links and tables. @name tells a member."
            />
            {!old && <Pictures />}
            {!old && <Documents />}
            <Fold label={old?.warning ? 'Change the content warning' : 'Add a content warning'}>
              <Field
                label="Content warning"
                name="warning"
                value={old?.warning}
                maxlength={limits.titleLength.value}
                optional
                hint="Readers see this first, and choose whether to read on."
              />
            </Fold>
            <Submit>{old ? 'Save' : 'Publish'}</Submit>
          </ScriptedForm>
        </Card>
      )}
    </Page>
  )
}
