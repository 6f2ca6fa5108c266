import * as z from 'zod'
import type { Action, Choice, ProposalAction } from '../contracts-abi/community.ts'
import { readMessages, sendMessage } from '../member-client/social/direct-messages.ts'
import type { Participant } from '../member-client/social/participant.ts'
import { post } from '../member-client/social/writing.ts'
import { normaliseHandle } from '../protocol/community/input.ts'
import { proveInvitation, readInvitationCode } from '../protocol/community/invitations.ts'
import type { Did } from '../protocol/did.ts'
import type { Receipt } from '../protocol/message.ts'
import { type CallOptions, checked, checkedOptions, pageShape, proposalId } from './calls.ts'
import type { DirectMessage, Page, PageOptions } from './posts.ts'

export interface ProposalDraft {
  readonly title: string
  readonly text?: string
  /** They apply together or not at all. Members are named by DID, and lengths of time are in seconds. */
  readonly actions?: readonly ProposalAction[]
}

export interface PostDraft {
  /** Markdown. */
  readonly text: string
  readonly title?: string
  readonly warning?: string
  readonly images?: readonly { readonly bytes: Uint8Array; readonly alt: string }[]
  /** PDFs, where the community allows them. */
  readonly documents?: readonly { readonly bytes: Uint8Array; readonly name: string }[]
  /** Makes it a reply: to a post by its id, or to a proposal as `proposal-12`. */
  readonly parent?: string
}

/** A post or direct message that is on the disk of each of `hosts`. */
export interface Published {
  readonly id: string
  readonly hosts: readonly string[]
  /** No host can show it yet: each lacks its parent, or has not read far enough in the chain. */
  readonly waiting: boolean
}

/** Acts for one identity in one community. A governance call resolves once it has taken effect, at `height`. */
export interface MemberClient {
  /**
   * Joins, or asks to where somebody has to admit newcomers. An `invitation`, a link or its code, admits at once.
   * `reclaim` asks the members for the seat of that handle, whose keys are lost.
   */
  join(
    request: {
      readonly handle: string
      readonly note?: string
      readonly invitation?: string
      readonly reclaim?: boolean
    },
    options?: CallOptions,
  ): Promise<{ readonly height: number }>
  leave(options?: CallOptions): Promise<{ readonly height: number }>
  /** Proposing is not voting. */
  propose(draft: ProposalDraft, options?: CallOptions): Promise<{ readonly height: number; readonly proposal: number }>
  vote(proposal: number, choice: Choice, options?: CallOptions): Promise<{ readonly height: number }>
  /** Takes back a proposal of one's own. */
  withdraw(proposal: number, options?: CallOptions): Promise<{ readonly height: number }>
  post(draft: PostDraft, options?: CallOptions): Promise<Published>
  /** Encrypted to every device of the members in `to`, named by handle or DID. */
  sendMessage(
    message: { readonly to: readonly string[]; readonly text: string },
    options?: CallOptions,
  ): Promise<Published>
  /** Sent and received, newest first. */
  messages(options?: PageOptions): Promise<Page<DirectMessage>>
}

const joinSchema = z.strictObject({
  handle: z.string().transform(normaliseHandle),
  note: z.string().default(''),
  invitation: z.string().optional(),
  reclaim: z.boolean().optional(),
})

// What an action may hold is the contract's call, and it names the field that it refuses.
const actionSchema = z.custom<ProposalAction>(isAction, 'expected one action under its name, as plain JSON')

function isAction(value: unknown): boolean {
  try {
    const [fields, ...others] = Object.values(JSON.parse(JSON.stringify(value)))
    return !Array.isArray(value) && typeof fields === 'object' && fields !== null && others.length === 0
  } catch {
    return false
  }
}

const proposalSchema = z.strictObject({
  title: z.string(),
  text: z.string().default(''),
  actions: z.array(actionSchema).default([]),
})

const postSchema = z.strictObject({
  text: z.string(),
  title: z.string().optional(),
  warning: z.string().optional(),
  images: z.array(z.object({ bytes: z.instanceof(Uint8Array), alt: z.string() })).optional(),
  documents: z.array(z.object({ bytes: z.instanceof(Uint8Array), name: z.string() })).optional(),
  parent: z.string().optional(),
})

const messageSchema = z.strictObject({ to: z.array(z.string()).min(1, 'name at least one member'), text: z.string() })

const signalOf = (options: unknown): AbortSignal | undefined => checkedOptions({}, options).signal

// `actAs`, the command and the web app make these calls alike. Each brings its own way to its keys and its community.

/** @internal */
export function governanceCalls(
  send: (action: Action, signal?: AbortSignal) => Promise<Receipt>,
  signer: () => Promise<{ community: Did; member: Did; votingKey: string }>,
): Pick<MemberClient, 'join' | 'leave' | 'propose' | 'withdraw' | 'vote'> {
  const govern = async (action: Action, options: unknown): Promise<{ height: number }> => ({
    height: (await send(action, signalOf(options))).height,
  })
  return {
    async join(request, options) {
      const { invitation: link, ...join } = checked('request', joinSchema, request)
      if (link === undefined) return govern({ join }, options)
      const { community, member, votingKey } = await signer()
      const invitation = await proveInvitation(readInvitationCode(link), community, member, votingKey)
      return govern({ join: { ...join, invitation } }, options)
    },
    leave: (options) => govern({ leave: {} }, options),
    async propose(draft, options) {
      const { height, proposal } = await send({ propose: checked('draft', proposalSchema, draft) }, signalOf(options))
      return { height, proposal: proposal as number }
    },
    withdraw: async (id, options) => govern({ withdraw: { proposal: checked('proposal', proposalId, id) } }, options),
    async vote(id, choice, options) {
      const proposal = checked('proposal', proposalId, id)
      return govern(
        { vote: { proposal, choice: checked('choice', z.enum(['yes', 'no', 'abstain']), choice) } },
        options,
      )
    },
  }
}

/** @internal */
export function socialCalls(
  participate: <T>(work: (self: Participant) => Promise<T>, signal?: AbortSignal) => Promise<T>,
): Pick<MemberClient, 'post' | 'sendMessage' | 'messages'> {
  return {
    async post(draft, options) {
      const { parent, images, ...content } = checked('draft', postSchema, draft)
      const writing = { ...content, images: images?.length ? images : undefined }
      return participate((self) => post(self, writing, parent || undefined), signalOf(options))
    },
    async sendMessage(message, options) {
      const { to, text } = checked('message', messageSchema, message)
      return participate((self) => sendMessage(self, to, text), signalOf(options))
    },
    async messages(options) {
      const { signal, ...query } = checkedOptions(pageShape, options)
      const { items, next } = await participate((self) => readMessages(self, query), signal)
      const messages = items.map(({ id, from, to, time, text }) => ({ id, from, to, sent: new Date(time), text }))
      return { items: messages, ...(next && { next }) }
    },
  }
}
