// What Lemmy's types in crates/apub deserialise. A property of the wrong form makes it drop the whole activity.
import { z } from 'zod'
import { everyone } from './output.ts'

const url = z.url({ protocol: /^https?$/ })
const date = z.iso.datetime({ offset: true }).optional()
const text = z.string().optional()
const type = (...names: string[]) => z.enum(names)
const to = z.array(url).refine((list) => list.includes(everyone))

const account = {
  id: url,
  preferredUsername: z.string(),
  inbox: url,
  outbox: url,
  publicKey: z.object({ id: url, owner: url, publicKeyPem: z.string() }),
  name: text,
  summary: text,
  icon: z.object({ type: type('Image'), url }).optional(),
  endpoints: z.object({ sharedInbox: url }),
  published: date,
}

export const person = z.object({ ...account, type: type('Person', 'Service', 'Organization') })
export const group = z.object({ ...account, type: type('Group'), followers: url, attributedTo: url })

const written = {
  id: url,
  type: type('Note'),
  attributedTo: url,
  to,
  cc: z.array(url),
  content: z.string(),
  mediaType: type('text/html', 'text/markdown'),
  attachment: z.array(z.object({ type: type('Image', 'Document'), url, name: text })).optional(),
  tag: z.array(z.object({ type: z.string() })).optional(),
  audience: url,
  context: text,
  published: date,
  updated: date,
}

export const post = z.object({
  ...written,
  name: text,
  sensitive: z.boolean().optional(),
  inReplyTo: z.never().optional(),
})
export const comment = z.object({ ...written, inReplyTo: url })

const activity = (types: string[], more: object) =>
  z.object({ id: url, type: type(...types), actor: url, to, cc: z.array(url), audience: url, ...more })

const like = activity(['Like'], { object: url })
const deletion = activity(['Delete'], { object: url, summary: text })
const block = activity(['Block'], { object: url, target: url, summary: text })

const announceable = z.union([
  activity(['Create', 'Update'], { object: z.union([post, comment]) }),
  activity(['Update'], { object: group }),
  activity(['Add', 'Remove'], { object: url, target: url }),
  activity(['Undo'], { object: z.union([like, deletion, block]) }),
  like,
  deletion,
  block,
])

export const announce = activity(['Announce'], { object: announceable })

export const accept = z.object({
  id: url,
  actor: url,
  to: z.tuple([url]),
  object: z.object({ id: url, type: type('Follow'), actor: url, object: url }),
})

export const collection = <Item extends z.ZodType>(item: Item) =>
  z.object({ id: url, type: type('OrderedCollection'), totalItems: z.int(), orderedItems: z.array(item).min(1) })
