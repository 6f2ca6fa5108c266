import type { FC } from 'hono/jsx'
import { usePage } from '../../page-context.ts'

export const HostList: FC = () => {
  const { host, community, view } = usePage()
  const { seedHosts } = view.settings
  return (
    <ul class="rows">
      {[...new Set([...seedHosts, host.origin])].map((origin) => (
        <li class="member-row">
          <div>
            <p class="name">{new URL(origin).host}</p>
            <p class="soft">
              {seedHosts.includes(origin) ? 'Chosen by the members' : 'Not on the members’ list, and just as valid'}
            </p>
          </div>
          {origin === host.origin ? (
            <span class="badge accent">You are here</span>
          ) : (
            <a class="button" href={`${origin}/go/${community.did}`} aria-label={`Open at ${new URL(origin).host}`}>
              Open there
            </a>
          )}
        </li>
      ))}
    </ul>
  )
}
