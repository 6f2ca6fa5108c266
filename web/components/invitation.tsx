import type { FC } from 'hono/jsx'
import { usePage } from '../page-context.ts'

/** Stands where a form would, for someone who cannot use it yet. */
export const Invitation: FC<{ to: string }> = ({ to: deed }) => {
  const { viewer, view, to } = usePage()
  if (view.summary.dissolved) return null
  if (viewer?.member?.status === 'banned') return <p class="note">You cannot {deed} while you are banned.</p>
  if (viewer && view.application(viewer.did)) return <p class="note">You can {deed} once you are admitted.</p>
  return (
    <p class="note">
      <a href={to('/join')}>Join</a>
      {!viewer && (
        <>
          {' '}
          or <a href={to('/sign-in')}>sign in</a>
        </>
      )}{' '}
      to {deed}.
    </p>
  )
}
