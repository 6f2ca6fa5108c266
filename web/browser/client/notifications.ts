import { NotificationClient } from '../../../member-client/social/notifications.ts'
import { pageInfo } from '../page-info.ts'
import { PartialCommunity } from './partial-community.ts'
import { access, me } from './session.ts'

/** Of the page's own host. */
export async function notifications(): Promise<NotificationClient> {
  const community = new PartialCommunity(access, pageInfo.community)
  return new NotificationClient({ community, identity: await me() }, location.origin)
}
