// All that is named here is promised for good: docs/library.md describes it, and test/library/api.test.ts lists it.
export type { ChainConfig } from '../chain-client/config/config.ts'
export type { Choice, ProposalAction } from '../contracts-abi/community.ts'
export { type ErrorKind, ForaError } from '../protocol/errors.ts'
export { actAs } from './act-as.ts'
export type { CallOptions } from './calls.ts'
export { type Community, openCommunity } from './community.ts'
export type { ConnectOptions } from './connection.ts'
export type { Decision, DecisionOptions } from './decisions.ts'
export { createDocumentLoader, type DocumentLoader, type RemoteDocument } from './document-loader.ts'
export type { Identity } from './identity.ts'
export type { MemberClient, PostDraft, ProposalDraft, Published } from './member.ts'
export type { DirectMessage, Page, PageOptions, Post, Replies } from './posts.ts'
export { type ReceiptOptions, type VerifiedReceipt, verifyReceipt } from './receipts.ts'
export {
  addVotingKey,
  createIdentity,
  generatePhrase,
  type IdentityOptions,
  restoreIdentity,
} from './registry.ts'
export { signRequest } from './requests.ts'
export { getResolver, type ResolverOptions } from './resolver.ts'
export {
  type AminoWallet,
  type Device,
  deviceFromKeys,
  deviceFromSecret,
  generateDeviceSecret,
  type Signer,
  walletSigner,
} from './signers.ts'
export type { Ballot, Block, Member, Outcome, Proposal, Snapshot, SnapshotOptions, Tally, Trust } from './snapshot.ts'
export type { KeyValueStorage } from './storage.ts'
