import { activityStreamsContext } from '../../../contexts/urls.ts'
import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import { type Node, stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { Answer } from '../../network/network.ts'
import { refusal } from './failures.ts'
import { activityJson } from './signed-requests.ts'

/** FEP-fe34: the content type shows that the server means it as an object, and not as a file that someone uploaded. */
export function documentIn(answer: Answer): Node {
  if (answer.status !== 200) throw refusal(answer)
  const contentType = answer.headers['content-type'] ?? ''
  const mediaType = contentType.split(';', 1)[0]?.trim().toLowerCase()
  const hasProfile = contentType.includes(activityStreamsContext)
  if (mediaType !== activityJson && !(mediaType === 'application/ld+json' && hasProfile)) {
    const message = `${quoted(answer.url.href)} is served as ${quoted(contentType)}, not as ${activityJson}.`
    throw new ForaError('refused', 'wrong_content_type', message)
  }
  return parseDocument(answer.body)
}

/** FEP-fe34: a server speaks only for ids of its own origin. */
export function checkOrigin(node: Node, source: string): void {
  const id = stringOf(node.id)
  if (id !== undefined && isSameOrigin(id, source)) return
  const message = `${quoted(id ?? 'An object without an id')} comes from ${quoted(source)}, which is not its origin.`
  throw new ForaError('forbidden', 'wrong_origin', message)
}
