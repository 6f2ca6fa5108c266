import type { DeviceSecrets } from '../member-client/identity.ts'
import type { Did } from '../protocol/did.ts'
import type { Mail } from '../relay/notifications/delivery/smtp.ts'

/** Members whose keys the host hands to anyone who asks. No setting leads here: only `fora demo` passes it. */
export interface Demo {
  readonly members: readonly { readonly handle: string; readonly did: Did; readonly secrets: DeviceSecrets }[]
  /** What the hosts would have sent, the oldest first. */
  readonly mail?: readonly Mail[]
}
