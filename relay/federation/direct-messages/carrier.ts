// A direct message goes to another community as its sender signed it, inside a Document that is addressed to a Person.

import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import type { Reading } from '../../../protocol/activitystreams/read.ts'
import { stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { type SignedObject, verifyObject } from '../../../protocol/objects/signed-object.ts'
import type { StatementOf } from '../../../protocol/objects/statements.ts'
import { isOfKind } from '../../../protocol/objects/visibility.ts'
import { newActivityId } from '../activities/ids.ts'
import type { LocalActor } from '../actors/local-actor.ts'
import { type Published, withContext } from '../serving/json-ld.ts'

export type SealedMessage = SignedObject<StatementOf<'message'>>

const mediaType = 'application/activity+json'

export function carry({ id: actor, community }: LocalActor, message: SignedObject, recipient: string): Published {
  const to = [recipient]
  const object = {
    id: newActivityId(community),
    type: 'Document',
    attributedTo: actor,
    to,
    mediaType,
    content: JSON.stringify(message.activity),
  }
  return withContext({ id: newActivityId(community), type: 'Create', actor, to, object })
}

export function isCarrier({ type, node }: Reading): boolean {
  return type === 'Document' && stringOf(node.mediaType) === mediaType
}

/** Checks the signature. Whether its key is the author's is for the recipient's client to check. */
export function messageIn({ node }: Reading): SealedMessage {
  const object = verifyObject(parseDocument(Buffer.from(stringOf(node.content) ?? '')))
  if (isOfKind(object, 'message')) return object
  throw new ForaError(
    'refused',
    'not_a_message',
    'Only an encrypted direct message can be carried to another community.',
  )
}
