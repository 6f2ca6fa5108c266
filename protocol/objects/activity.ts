import { type Activity, type ImageNode, type NoteNode, objectContext, publicAudience } from './activity-schema.ts'
import type { Content, Draft, Image, Statement } from './statements.ts'

const urn = (id: string | undefined): string | undefined => id && `urn:fora:${id}`

function idIn<Urn extends string | undefined>(name: Urn): Urn {
  return name?.slice(name.lastIndexOf(':') + 1) as Urn
}

/** The ActivityStreams form of a draft, without a proof. Properties that are undefined fall away in JSON. */
export function writeActivity(draft: Draft): object {
  return {
    '@context': objectContext,
    actor: draft.author,
    audience: draft.community,
    to: publicAudience,
    published: new Date(draft.published).toISOString(),
    sequence: draft.sequence,
    previous: urn(draft.previous),
    seenHeight: draft.seenHeight,
    ...writeStatement(draft.statement),
  }
}

export function readActivity(activity: Activity): Draft {
  return {
    author: activity.actor,
    community: activity.audience,
    published: Date.parse(activity.published),
    statement: readStatement(activity),
    sequence: activity.sequence,
    previous: idIn(activity.previous),
    seenHeight: activity.seenHeight,
  }
}

function writeStatement(said: Statement): object {
  switch (said.kind) {
    case 'post':
      return { type: 'Create', origin: urn(said.origin), object: { ...writeNote(said), inReplyTo: urn(said.parent) } }
    case 'edit':
      return { type: 'Update', object: { ...writeNote(said), id: urn(said.post) } }
    case 'delete':
      return { type: 'Delete', object: urn(said.post) }
    case 'like':
      return undoable({ type: 'Like', object: urn(said.post) }, said.undo)
    case 'follow':
      return undoable({ type: 'Follow', object: said.target }, said.undo)
    case 'report':
      return { type: 'Flag', object: urn(said.post), content: said.reason }
    case 'profile': {
      const { name, summary, icon } = said
      return { type: 'Update', object: { type: 'Person', name, summary, icon: icon && writeImage(icon) } }
    }
    case 'move':
      return { type: 'Move', object: said.aliases, target: said.target }
    case 'identity':
      return { type: 'Add', object: said.statement }
    case 'message': {
      const object = { type: 'Document', mediaType: 'application/jose+json', content: said.envelope }
      return { type: 'Create', to: said.to, object }
    }
  }
}

function readStatement(activity: Activity): Statement {
  switch (activity.type) {
    case 'Create': {
      const { object, to, origin } = activity
      return object.type === 'Note'
        ? { kind: 'post', parent: idIn(object.inReplyTo), origin: idIn(origin), ...readNote(object) }
        : { kind: 'message', to: [to].flat(), envelope: object.content }
    }
    case 'Update': {
      const { object } = activity
      return object.type === 'Note'
        ? { kind: 'edit', post: idIn(object.id), ...readNote(object) }
        : { kind: 'profile', name: object.name, summary: object.summary, icon: object.icon && readImage(object.icon) }
    }
    case 'Delete':
      return { kind: 'delete', post: idIn(activity.object) }
    case 'Like':
      return { kind: 'like', post: idIn(activity.object) }
    case 'Follow':
      return { kind: 'follow', target: activity.object }
    case 'Undo': {
      const { type, object } = activity.object
      return type === 'Like'
        ? { kind: 'like', post: idIn(object), undo: true }
        : { kind: 'follow', target: object, undo: true }
    }
    case 'Flag':
      return { kind: 'report', post: idIn(activity.object), reason: activity.content }
    case 'Move':
      return { kind: 'move', target: activity.target, aliases: activity.object }
    case 'Add':
      return { kind: 'identity', statement: activity.object }
  }
}

/** An Undo describes what it takes back instead of naming one object, so it also covers a like from another device. */
function undoable(activity: object, undo: boolean | undefined): object {
  return undo ? { type: 'Undo', object: activity } : activity
}

function writeNote({ title, warning, text, images = [] }: Content): NoteNode {
  const attachment = images.length === 0 ? undefined : images.map(writeImage)
  return { type: 'Note', name: title, summary: warning, content: text, mediaType: 'text/markdown', attachment }
}

function readNote(note: NoteNode): Content {
  return { title: note.name, warning: note.summary, text: note.content, images: note.attachment?.map(readImage) }
}

function writeImage({ hash, mediaType, alt }: Image): ImageNode {
  return { type: 'Image', url: `urn:sha256:${hash}`, mediaType, name: alt }
}

function readImage({ url, mediaType, name }: ImageNode): Image {
  return { hash: idIn(url), mediaType, alt: name }
}
