import type { Did } from '../did.ts'
import type { ObjectId, PostId } from './ids.ts'
import type { Proof } from './proof.ts'

/** No SVG: it can hold script. */
export const imageTypes = ['image/png', 'image/jpeg', 'image/gif', 'image/webp'] as const

export type ImageType = (typeof imageTypes)[number]

export interface Image {
  /** SHA-256 of the file, in hex. */
  readonly hash: string
  readonly mediaType: ImageType
  readonly alt: string
}

export const documentType = 'application/pdf'

export interface Document {
  /** SHA-256 of the file, in hex. */
  readonly hash: string
  readonly mediaType: typeof documentType
  readonly name: string
}

export interface Content {
  readonly title?: string
  /** Markdown. */
  readonly text: string
  /** Shown in place of the text until a reader asks for it. */
  readonly warning?: string
  readonly images?: readonly Image[]
  readonly documents?: readonly Document[]
}

export interface MemberProfile {
  readonly name?: string
  readonly summary?: string
  readonly icon?: Image
}

export interface Move {
  /** The actor that the member's followers should follow: their Person on a host, in this community or another. */
  readonly target: string
  /** The member's former actors, which the target must list before other servers believe the move. */
  readonly aliases: readonly string[]
}

/** FEP-c390: the DID's word that an actor is its own. */
export interface IdentityStatement {
  readonly type: 'VerifiableIdentityStatement'
  readonly subject: Did
  readonly alsoKnownAs: string
  readonly proof: Proof
}

/**
 * What an enforcer can put on a post. `erase` cuts short the delay of a post that has been removed, and `accept` lets
 * in a guest's thread that was held.
 */
export const marks = ['pin', 'lock', 'erase', 'accept'] as const

export type Mark = (typeof marks)[number]

/** What a member can say. activity.ts gives each its ActivityStreams form. */
export type Statement =
  /** `origin` is the post in another community that this one repeats. */
  | ({ readonly kind: 'post'; readonly parent?: PostId; readonly origin?: ObjectId } & Content)
  /** One that `replaces` the post restates its `parent`, so that hosts can erase the first version too. */
  | ({ readonly kind: 'edit'; readonly post: PostId; readonly replaces?: boolean; readonly parent?: PostId } & Content)
  | { readonly kind: 'delete'; readonly post: PostId }
  | { readonly kind: 'like'; readonly post: PostId; readonly undo?: boolean }
  /** Of a member's DID, or of an outside account's actor id. */
  | { readonly kind: 'follow'; readonly target: string; readonly undo?: boolean }
  /** With an `envelope`, the reason is in there, encrypted to the enforcers. */
  | { readonly kind: 'report'; readonly post: PostId; readonly reason: string; readonly envelope?: string }
  | { readonly kind: 'mark'; readonly mark: Mark; readonly post: PostId; readonly undo?: boolean }
  | ({ readonly kind: 'profile' } & MemberProfile)
  | ({ readonly kind: 'move' } & Move)
  | { readonly kind: 'identity'; readonly statement: IdentityStatement }
  /** The envelope is opaque to hosts. */
  | { readonly kind: 'message'; readonly to: readonly Did[]; readonly envelope: string }

export type StatementKind = Statement['kind']

export type StatementOf<Kind extends StatementKind> = Extract<Statement, { kind: Kind }>

/** An object before it is signed. */
export interface Draft<Said extends Statement = Statement> {
  readonly author: Did
  readonly community: Did
  /** In milliseconds, on the author's word. It orders things and never makes one valid. */
  readonly published: number
  readonly statement: Said
  /** Hints for finding gaps in an author's objects, never rules. */
  readonly sequence?: number
  readonly previous?: ObjectId
  /** The last block that the author had seen. A host that is behind it waits before it calls author or key unknown. */
  readonly seenHeight?: number
}
