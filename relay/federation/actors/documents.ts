import { escapeUTF8 } from 'entities'
import { rfc9421 } from '../../../protocol/activitystreams/actor.ts'
import type { Did } from '../../../protocol/did.ts'
import { guestThreadsOf } from '../../../protocol/objects/guests.ts'
import { formatInstant } from '../../../protocol/time.ts'
import { imageUrl } from '../../media/urls.ts'
import { renderMarkdown } from '../../posts/reading/markdown.ts'
import type { Reader } from '../../posts/reading/reader.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Published } from '../serving/json-ld.ts'
import { formerIds } from './former-hosts.ts'
import type { KeySet } from './keys.ts'
import { application, type LocalActor } from './local-actor.ts'

export interface ActorSources {
  readonly origin: string
  readonly read: Reader
  readonly followers: { count(actor: LocalActor): number; movedTo(actor: LocalActor): string | undefined }
}

/** FEP-844e: what another server could not tell by looking. */
const capabilities: readonly object[] = [
  { type: 'Link', href: rfc9421, name: 'RFC 9421: HTTP Message Signatures' },
  { type: 'Link', href: 'https://w3id.org/fep/8b32', name: 'FEP-8b32: Object Integrity Proofs' },
]

export function actorDocument(actor: LocalActor, keys: KeySet, sources: ActorSources): Published {
  const { id, type, username, community, member } = actor
  const { origin, followers } = sources
  const { aliases = [], ...particular } =
    member !== undefined
      ? person(actor, member, sources.read)
      : type === 'Group'
        ? group(community)
        : service(community)
  const alsoKnownAs = [...new Set([...aliases, ...formerIds(actor)])].filter((alias) => alias !== id)
  return {
    id,
    type,
    preferredUsername: username,
    url: id,
    inbox: `${id}/inbox`,
    outbox: `${id}/outbox`,
    followers: `${id}/followers`,
    following: `${id}/following`,
    endpoints: { sharedInbox: `${origin}/inbox` },
    manuallyApprovesFollowers: false,
    published: formatInstant(community.view().summary.founded.time),
    alsoKnownAs: alsoKnownAs.length > 0 ? alsoKnownAs : undefined,
    movedTo: followers.movedTo(actor),
    ...particular,
    generator: { id: origin + application.path, type: 'Application', name: 'Fora', implements: capabilities },
    ...publicKeys(id, keys),
  }
}

export function applicationDocument(origin: string, keys: KeySet): Published {
  const id = origin + application.path
  return {
    id,
    type: 'Application',
    preferredUsername: application.username,
    name: 'Fora',
    // Lemmy needs a date, and a host has none of its own.
    published: '2026-01-01T00:00:00Z',
    inbox: `${origin}/inbox`,
    outbox: `${id}/outbox`,
    manuallyApprovesFollowers: true,
    implements: capabilities,
    ...publicKeys(id, keys),
  }
}

export function moderatorsUrl({ urls }: Community): string {
  return `${urls.group}/moderators`
}

/** Lemmy and GoToSocial read exactly one `publicKey`, so the second key is in FEP-521a's list alone. */
function publicKeys(id: string, { rsa, ed25519 }: KeySet): object {
  return {
    publicKey: { id: rsa.id, owner: id, publicKeyPem: rsa.publicKeyPem },
    assertionMethod: [{ id: ed25519.id, type: 'Multikey', controller: id, publicKeyMultibase: ed25519.publicKey }],
  }
}

interface Particular {
  readonly aliases?: readonly string[]
  readonly [property: string]: unknown
}

function group(community: Community): Particular {
  const { settings, summary } = community.view()
  const rules = settings.rules.map((rule) => `<li>${escapeUTF8(rule)}</li>`).join('')
  const about = [
    summary.dissolved ? '<p>The members have voted to dissolve this community.</p>' : '',
    renderMarkdown(settings.profile.summary),
    rules && `<p>Rules:</p><ol>${rules}</ol>`,
  ]
  return {
    name: settings.profile.name,
    summary: about.join(''),
    aliases: [community.did],
    attributedTo: moderatorsUrl(community),
    discoverable: true,
    postingRestrictedToMods: guestThreadsOf(community.view()) === 'closed',
  }
}

function service(community: Community): Particular {
  const { name } = community.view().settings.profile
  const about = `The proposals and decisions of ${escapeUTF8(name)}, as its contract records them.`
  return { name: `${name} governance`, summary: `<p>${about} Likes and replies here are not votes.</p>` }
}

function person({ id, community }: LocalActor, member: Did, read: Reader): Particular {
  const { handle, joined } = community.view().member(member) ?? {}
  const { name, summary, icon } = read.profile(community, member) ?? {}
  const move = read.move(community, member)
  const statement = read.identityStatement(community, member, id)
  return {
    name: name || handle,
    summary: summary && renderMarkdown(summary),
    icon: icon && { type: 'Image', mediaType: icon.mediaType, url: imageUrl(id, icon.hash), name: icon.alt },
    aliases: [member, ...(move?.target === id ? move.aliases : [])],
    attachment: statement && [statement],
    ...(joined && { published: formatInstant(joined.time) }),
    ...(move && move.target !== id && { movedTo: move.target }),
  }
}
