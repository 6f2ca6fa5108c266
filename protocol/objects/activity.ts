import {
  type Activity,
  type DocumentNode,
  envelopeType,
  type ImageNode,
  type NoteNode,
  objectContext,
  publicAudience,
  secondVersion,
} from './activity-schema.ts'
import type { Content, Document, Draft, Image, Mark, Statement } from './statements.ts'

export const urn = (id: string | undefined): string | undefined => id && `urn:fora:${id}`

export function idIn<Urn extends string | undefined>(name: Urn): Urn {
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
      return { type: 'Create', ...versionIf(said.documents?.length), origin: urn(said.origin), object: writeNote(said) }
    case 'edit':
      return { type: 'Update', ...versionIf(said.replaces), object: { ...writeNote(said), id: urn(said.post) } }
    case 'delete':
      return { type: 'Delete', object: urn(said.post) }
    case 'like':
      return undoable({ type: 'Like', object: urn(said.post) }, said.undo)
    case 'follow':
      return undoable({ type: 'Follow', object: said.target }, said.undo)
    case 'report':
      return {
        type: 'Flag',
        ...versionIf(said.envelope),
        object: urn(said.post),
        content: said.envelope ?? said.reason,
      }
    case 'mark': {
      const type = said.undo ? 'Reject' : 'Accept'
      return { type, generator: secondVersion, object: urn(said.post), target: `urn:fora:marks:${said.mark}` }
    }
    case 'profile': {
      const { name, summary, icon } = said
      return { type: 'Update', object: { type: 'Person', name, summary, icon: icon && writeImage(icon) } }
    }
    case 'move':
      return { type: 'Move', object: said.aliases, target: said.target }
    case 'identity':
      return { type: 'Add', object: said.statement }
    case 'message': {
      const object = { type: 'Document', mediaType: envelopeType, content: said.envelope }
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
      const { object, generator } = activity
      const place = generator && object.type === 'Note' ? { replaces: true, parent: idIn(object.inReplyTo) } : {}
      return object.type === 'Note'
        ? { kind: 'edit', post: idIn(object.id), ...place, ...readNote(object) }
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
      return activity.generator
        ? { kind: 'report', post: idIn(activity.object), reason: '', envelope: activity.content }
        : { kind: 'report', post: idIn(activity.object), reason: activity.content }
    case 'Accept':
    case 'Reject': {
      const [mark, undo] = [idIn(activity.target) as Mark, activity.type === 'Reject']
      return { kind: 'mark', mark, post: idIn(activity.object), ...(undo && { undo }) }
    }
    case 'Tombstone':
      return { kind: 'post', parent: idIn(activity.inReplyTo), origin: idIn(activity.origin), text: '' }
    case 'Move':
      return { kind: 'move', target: activity.target, aliases: activity.object }
    case 'Add':
      return { kind: 'identity', statement: activity.object }
  }
}

function versionIf(isSecond: unknown): object {
  return isSecond ? { generator: secondVersion } : {}
}

/** An Undo describes what it takes back instead of naming one object, so it also covers a like from another device. */
function undoable(activity: object, undo: boolean | undefined): object {
  return undo ? { type: 'Undo', object: activity } : activity
}

function writeNote(said: Content & { readonly parent?: string }): NoteNode {
  const { title, warning, text, images = [], documents = [], parent } = said
  const files = [...images.map(writeImage), ...documents.map(writeDocument)]
  const attachment = files.length === 0 ? undefined : files
  const inReplyTo = urn(parent)
  return {
    type: 'Note',
    name: title,
    summary: warning,
    content: text,
    mediaType: 'text/markdown',
    attachment,
    inReplyTo,
  }
}

function readNote({ name: title, summary: warning, content: text, attachment }: NoteNode): Content {
  if (attachment === undefined) return { title, warning, text, images: undefined }
  const images = attachment.filter((file) => file.type === 'Image').map(readImage)
  const documents = attachment.filter((file) => file.type === 'Document').map(readDocument)
  return { title, warning, text, images: images[0] && images, ...(documents[0] && { documents }) }
}

function writeDocument({ hash, mediaType, name }: Document): DocumentNode {
  return { type: 'Document', url: `urn:sha256:${hash}`, mediaType, name }
}

function readDocument({ url, mediaType, name }: DocumentNode): Document {
  return { hash: idIn(url), mediaType, name }
}

function writeImage({ hash, mediaType, alt }: Image): ImageNode {
  return { type: 'Image', url: `urn:sha256:${hash}`, mediaType, name: alt }
}

function readImage({ url, mediaType, name }: ImageNode): Image {
  return { hash: idIn(url), mediaType, alt: name }
}
