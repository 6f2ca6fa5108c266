import type { FC } from 'hono/jsx'
import { Card } from './blocks.tsx'

/** For a community on a solo chain, wherever a page would otherwise speak of a network that nobody controls. */
export const SoloRecord: FC<{ keeper?: string }> = ({ keeper = 'the host where it was founded' }) => (
  <Card id="keeper" title="One operator keeps the record">
    <p>Members, votes and decisions are recorded by whoever runs {keeper}, and by nobody else.</p>
    <ul class="points">
      <li>
        <b>They have no vote and no say</b> under the community’s rules.
      </li>
      <li>
        <b>But it is their machine.</b> They could hold back a ballot, tamper with the record or lose it. If they stop,
        voting stops.
      </li>
      <li>
        <b>They cannot change the past unnoticed</b> once another host keeps a copy. Anyone may run one.
      </li>
    </ul>
  </Card>
)
