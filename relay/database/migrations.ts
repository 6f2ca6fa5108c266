import { authenticationSchema } from '../authentication/schema.ts'
import { actorsSchema } from '../federation/actors/schema.ts'
import { deliverySchema } from '../federation/delivery/schema.ts'
import { followersSchema } from '../federation/followers/schema.ts'
import { guestsSchema } from '../federation/guests/schema.ts'
import { inboxSchema } from '../federation/inbox/schema.ts'
import { peersSchema } from '../federation/peers/schema.ts'
import { publishingSchema } from '../federation/publishing/schema.ts'
import { governanceSchema } from '../governance/schema.ts'
import { mediaSchema } from '../media/schema.ts'
import { operationsSchema } from '../operations/schema.ts'
import { postsSchema } from '../posts/schema.ts'
import { receiptsSchema } from '../receipts/schema.ts'
import { replicationSchema } from '../replication/schema.ts'
import { watcherSchema } from '../watcher/schema.ts'

/** Migration N brings a database to version N. One that has been released is never edited: add the next. */
export const migrations: readonly string[] = [
  [
    watcherSchema,
    operationsSchema,
    governanceSchema,
    authenticationSchema,
    postsSchema,
    mediaSchema,
    replicationSchema,
    peersSchema,
    inboxSchema,
    guestsSchema,
    receiptsSchema,
    actorsSchema,
    followersSchema,
    deliverySchema,
    publishingSchema,
  ].join('\n'),
]
