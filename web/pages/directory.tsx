import type { FC } from 'hono/jsx'
import { count } from '../../protocol/community/describe-actions.ts'
import type { Community } from '../../relay/watcher/communities.ts'
import { Card, Empty } from '../components/blocks.tsx'
import { Shell } from '../components/layout/shell.tsx'

export const Directory: FC<{ communities: readonly Community[]; founds: boolean }> = ({ communities, founds }) => (
  <Shell title="Communities">
    <main class="wrap narrow">
      <div class="content">
        <h1>Communities</h1>
        <p class="lead">Each is run by its own members. This server is one of their hosts.</p>
        {founds && (
          <Card title="Start your own">
            <p>Give it a name, choose how it decides, and invite people with a link. It takes a few minutes.</p>
            <p>
              <a class="button primary" href="/found">
                Start a community
              </a>
            </p>
          </Card>
        )}
        {communities.length === 0 && <Empty title="There are no communities here yet" />}
        <ul class="card rows" hidden={communities.length === 0}>
          {communities.map(({ slug, view }) => {
            const { settings, summary } = view()
            return (
              <li class="post-row">
                <div>
                  <h2 dir="auto">
                    <a href={`/c/${slug}`}>{settings.profile.name}</a>
                  </h2>
                  <p class="excerpt" dir="auto">
                    {settings.profile.summary}
                  </p>
                  <p class="meta">{count(summary.members, 'member')}</p>
                </div>
              </li>
            )
          })}
        </ul>
      </div>
    </main>
  </Shell>
)
