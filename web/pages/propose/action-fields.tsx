import type { FC } from 'hono/jsx'
import { Field, Select } from '../../components/forms.tsx'
import { When } from '../../components/times.tsx'
import { textIn, usePage } from '../../page-context.ts'

/** A link may fill a field in. */
export const Given: FC<{ label: string; name: string; hint?: string; otherwise?: string }> = ({
  otherwise,
  ...field
}) => <Field {...field} value={textIn(usePage().url, field.name) ?? otherwise} exact />

/** Several people may ask for one handle, so a link names an applicant by DID. */
export const Who: FC = () => {
  const { view, url } = usePage()
  const applicant = view.application(textIn(url, 'member') ?? '')
  if (applicant === undefined) return <Given label="Who" name="member" hint="Their handle." />
  return (
    <p class="note">
      <input type="hidden" name="member" value={applicant.did} />
      About <b>{applicant.handle}</b>, who asked to join <When at={applicant.at.time} />.
    </p>
  )
}

export const Office: FC = () => (
  <Select
    label="Office"
    name="office"
    value={textIn(usePage().url, 'office')}
    options={[
      ['admittor', 'Admittor: lets newcomers in'],
      ['enforcer', 'Enforcer: moderates'],
    ]}
  />
)

export const Target: FC = () => (
  <>
    <Select
      label="What"
      name="of"
      value={textIn(usePage().url, 'of')}
      options={[
        ['member', 'A member'],
        ['post', 'A post'],
        ['guest', 'A guest from the fediverse'],
      ]}
    />
    <Given label="Which" name="target" hint="A member’s handle, or the link to a post or to a guest’s account." />
  </>
)

export const Banned: FC = () => {
  const { view, url } = usePage()
  const target = textIn(url, 'target') ?? ''
  const ban = view.ban('post', target)
  if (ban === undefined) return <Target />
  return (
    <p class="note">
      <input type="hidden" name="of" value="post" />
      <input type="hidden" name="target" value={target} />
      About a post that was removed <When at={ban.at.time} />: <bdi>{ban.reason}</bdi>
    </p>
  )
}

export const Domain: FC = () => (
  <Given label="Server" name="domain" hint="Such as spam.example. Its subdomains go with it." />
)
