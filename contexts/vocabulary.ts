import { type Term, term } from './term.ts'
import { foraNamespace } from './urls.ts'

const community = 'did:fora:example-1:wasm1community'
const alice = 'did:fora:example-1:wasm1registry:alice'
const group = 'https://fora.example/c/garden'
const key = 'z6MkrJVnaZkeFzdQyMZu1cgjg7k1pZZ6pvBQ7XJPt4swbTQ2'
const set = { container: '@set' } as const
const list = { container: '@list' } as const
const later = { since: 2 } as const
const threshold = (name: string): Partial<Term> => ({ iri: `${foraNamespace}${name}Threshold`, within: 'thresholds' })

// biome-ignore format: a table
const communities: readonly Term[] = [
  term('class', 'PassedProposal', 'A verification method that is met by a passed proposal of a contract.', { chain: 'example-1' }),
  term('class', 'ForaHost', 'A service that hosts the community or the member.', { id: `${community}#host-1` }),
  term('text', 'chain', "The chain's id, as it stands in the DID.", 'example-1'),
  term('text', 'contract', "The contract's address on that chain.", 'wasm1community'),
  term('integer', 'contractVersion', "The version of Fora's contract that counts the votes. Absent for the first.", 2, later),
  term('link', 'registry', "The identity registry in which the contract reads members' keys.", 'did:fora:example-1:wasm1registry'),
  term('node', 'profile', 'How the community presents itself.', { displayName: 'Garden', handle: 'garden' }),
  term('text', 'displayName', "The community's name.", 'Garden'),
  term('text', 'handle', 'The short name of a community, or of a member within it.', 'alice'),
  term('text', 'about', 'What the community is for.', 'People who grow vegetables.'),
  term('text', 'rules', "The community's rules, in order.", ['Be kind.', 'No selling.'], list),
  term('text', 'contentKinds', 'What members may post: `text`, `image`, `document`.', ['text'], set),
  term('node', 'channels', 'The approved ways by which voting keys come from registries on other chains.', [{ channel: 'channel-0' }], set),
  term('text', 'channel', "An IBC channel's id on the community's chain.", 'channel-0'),
  term('integer', 'maxKeyAge', 'Seconds for which a key counts after its registry sent it.', 86_400),
  term('text', 'blockedDomains', 'Domains, with their subdomains, that hosts do not federate with.', ['spam.example'], set),
]

// biome-ignore format: a table
const parameters: readonly Term[] = [
  term('node', 'parameters', 'How the community decides.', { quorum: 25 }),
  term('integer', 'votingPeriod', 'Seconds for which a proposal is open.', 604_800),
  term('integer', 'delay', "Seconds for which notice runs, and until an officer's act or a narrow win changes who may vote.", 1_209_600),
  term('share', 'quorum', 'The share of the active voting power that must take part.', 25),
  term('node', 'thresholds', 'The share of yes that each kind of proposal needs.', { elections: 50 }),
  term('share', 'parameters', 'The threshold for changing parameters.', 67, threshold('parameters')),
  term('share', 'rules', 'The threshold for changing rules.', 50, threshold('rules')),
  term('share', 'elections', 'The threshold for appointing and removing officers.', 50, threshold('elections')),
  term('boolean', 'changeVote', 'Whether a member may replace a ballot while the proposal is open.', true),
  term('boolean', 'closeEarly', 'Whether a proposal closes as soon as the ballots, as they stand, settle it.', true, later),
  term('integer', 'stake', 'The voting power that an ordinary member holds.', 1, later),
  term('integer', 'dormancy', 'Seconds of silence after which a member who misses votes leaves the quorum.', 15_552_000, later),
  term('text', 'guestThreads', 'What becomes of threads started from the fediverse: `closed`, `held` or `open`.', 'held', later),
  term('text', 'enrolment', 'Who lets people join: `admittors`, `vote` or `open`.', 'admittors'),
  term('node', 'admittorsDecide', 'How many admittors must agree: `majority`, `unanimous` or a number.', 'majority'),
  term('node', 'enforcersDecide', 'How many enforcers must agree, in the same form.', { at_least: 2 }),
  term('integer', 'at_least', 'That number of officers.', 2),
  term('boolean', 'verifyOnChain', 'Whether ballots are checked against the registry, or else against registered keys.', true),
  term('boolean', 'guestReplies', 'Whether replies from the fediverse are shown.', true),
]

// biome-ignore format: a table
const people: readonly Term[] = [
  term('node', 'members', 'Those who belong, and founders who are invited to.', [{ member: alice, handle: 'alice' }], set),
  term('link', 'member', 'The member whom an entry is about.', alice),
  term('text', 'status', '`invited`, `active` or `banned`.', 'active'),
  term('integer', 'votingPower', 'Votes held or, in a pending grant, to be added.', 1),
  term('boolean', 'dormant', "Whether the member's power is left out of the quorum until they use it.", true, later),
  term('text', 'votingKey', 'The Multikey that the member registered with the community.', key),
  term('node', 'invitations', 'Batches of invitation links with seats left, by the member who holds them.', [{ member: alice, unused: 12 }], { ...set, ...later }),
  term('integer', 'unused', 'How many links of a batch have been neither used nor revoked.', 12, later),
  term('node', 'admittors', 'Officers who admit members and grant voting power.', [{ member: alice, budget: 10 }], set),
  term('integer', 'budget', 'The voting power that an admittor has left to grant.', 10),
  term('node', 'enforcers', 'Officers who ban members, guests and posts.', [{ member: alice }], set),
  term('node', 'bans', 'The bans in force.', [{ banKind: 'member', banned: alice, reason: 'Spam' }], set),
  term('text', 'banKind', '`member`, `post` or `guest`.', 'member'),
  term('text', 'banned', "A member's DID, a post's id or a guest's actor id.", alice),
  term('text', 'reason', 'Why a ban was made, or why a proposal could not apply.', 'Spam'),
  term('node', 'pendingChanges', 'Changes to voting power, and passed proposals, that wait out the delay.', [{ member: alice, effect: 'loss' }], set),
  term('text', 'effect', '`grant`, `loss`, `restore`, `move` of a seat, or `notice` for a whole proposal.', 'grant'),
]

// biome-ignore format: a table
const decisions: readonly Term[] = [
  term('node', 'decisions', 'Every decided proposal, oldest first.', [{ proposal: 1, outcome: 'passed' }], list),
  term('integer', 'proposal', "A proposal's number in its community.", 1),
  term('text', 'title', 'The title of a proposal or a post.', 'Plant leeks'),
  term('text', 'outcome', '`passed`, `rejected`, `withdrawn`, or `failed` when it won its vote but could no longer apply.', 'passed'),
  term('text', 'enactment', 'For a passed proposal that had to wait: `pending`, `applied`, `failed` or `called_off`.', 'pending', later),
  term('node', 'tally', 'The voting power behind each choice.', { yes: 3, no: 1, abstain: 0 }),
  term('integer', 'yes', 'Voting power in favour.', 3),
  term('integer', 'no', 'Voting power against.', 1),
  term('integer', 'abstain', 'Voting power that counts towards the quorum only.', 0),
  term('integer', 'totalPower', 'The voting power against which the quorum was counted.', 5),
  term('integer', 'blockHeight', 'The block in which it happened.', 1042),
  term('link', 'documentVersion', "The community's DID document at that block.", `https://fora.example/1.0/identifiers/${community}?versionId=1042`),
  term('link', 'receipt', 'A proof of the decision that can be checked without a host.', `${group}/proposals/1/receipt`),
]

// biome-ignore format: a table
const members: readonly Term[] = [
  term('link', 'votingAuthentication', "The keys that may sign a member's ballots.", [`${alice}#${key}`], set),
  term('text', 'keyLabel', "The name of the device that holds a member's key.", 'laptop'),
  term('integer', 'sequence', "An object's place among its author's objects. A hint for finding gaps.", 7),
  term('link', 'previous', "The author's object before this one. A hint for finding gaps.", 'urn:fora:019b3a'),
  term('integer', 'seenHeight', 'The last block that the author had seen.', 1042),
  term('link', 'signedOriginal', "The object, signed by the member, from which a host made this post.", `${group}/posts/019b3a/original`),
  term('link', 'signedEdit', 'The signed edit that gave the post its present text.', `${group}/posts/019b3a/original/edit`),
]

const streams = 'https://www.w3.org/ns/activitystreams#'
const fep = 'https://w3id.org/fep/'
const threads = 'https://purl.archive.org/socialweb/thread#'

// biome-ignore format: a table
const borrowed: readonly Term[] = [
  term('time', 'validFrom', 'When an entry took effect, or will.', '2026-01-31T09:30:00Z', { iri: 'https://www.w3.org/2018/credentials#validFrom' }),
  term('time', 'validUntil', 'When invitation links expire.', '2026-02-14T09:30:00Z', { iri: 'https://www.w3.org/2018/credentials#validUntil', ...later }),
  term('link', 'alsoKnownAs', 'Another id of the same subject, defined as in DID Core.', alice, { iri: `${streams}alsoKnownAs` }),
  term('link', 'movedTo', 'The actor to follow instead, or the DID that a seat moves to.', 'https://other.example/c/garden', { iri: `${streams}movedTo` }),
  term('boolean', 'sensitive', 'Whether the content is behind a warning.', true, { iri: `${streams}sensitive` }),
  term('boolean', 'manuallyApprovesFollowers', 'Whether a Follow waits for a person.', false, { iri: `${streams}manuallyApprovesFollowers` }),
  term('boolean', 'discoverable', 'Whether directories may list the actor.', true, { iri: 'http://joinmastodon.org/ns#discoverable' }),
  term('boolean', 'postingRestrictedToMods', 'Whether outside accounts cannot start threads.', true, { iri: 'https://join-lemmy.org/ns#postingRestrictedToMods' }),
  term('class', 'VerifiableIdentityStatement', "A DID's signed word that an actor is its own (FEP-c390).", { alsoKnownAs: `${group}/members/alice` }, { iri: `${fep}c390/VerifiableIdentityStatement` }),
  term('link', 'implements', 'Specifications that an application follows (FEP-844e).', ['https://datatracker.ietf.org/doc/html/rfc9421'], { ...set, iri: `${fep}844e/implements` }),
  term('link', 'contextHistory', "The activities that make up a post's thread (FEP-171b).", `${group}/posts/019b3a/history`, { iri: `${fep}171b/contextHistory` }),
  term('text', 'collectionOf', 'What a collection holds (FEP-171b).', 'Activity', { iri: `${fep}171b/collectionOf` }),
  term('link', 'thread', "A post's thread, newest first (FEP-76ea).", `${group}/posts/019b3a/thread`, { iri: `${threads}thread` }),
  term('link', 'root', 'The first post of a thread (FEP-76ea).', `${group}/posts/019b3a`, { iri: `${threads}root` }),
]

export const vocabularyTitle = 'The Fora vocabulary'

export const vocabularyComment =
  'Terms for communities that their members own: who belongs, how they decide, and what they have decided.'

/** Every term of Fora's context, by subject. A released context never changes: a new term needs a new version. */
export const vocabulary: Readonly<Record<string, readonly Term[]>> = {
  Communities: communities,
  Parameters: parameters,
  'Members and officers': people,
  Decisions: decisions,
  "Members' documents and posts": members,
  'Borrowed terms': borrowed,
}

export const terms: readonly Term[] = Object.values(vocabulary).flat()
