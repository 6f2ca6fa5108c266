import { existsSync } from 'node:fs'
import { submitterFor } from '../chain-client/transactions/submit.ts'
import { accessThroughChains, type ChainAccess } from '../member-client/chain-access.ts'
import { CommunityClient } from '../member-client/community.ts'
import { identityNames, readIdentity, type StoredIdentity } from '../member-client/home/identities.ts'
import { sentMessagesIn } from '../member-client/home/sent-messages.ts'
import { readSettings, rememberSeedHosts } from '../member-client/home/settings.ts'
import { HostPool } from '../member-client/hosts.ts'
import { type Identity, identityOf, openDevice } from '../member-client/identity.ts'
import { recoveryKey } from '../member-client/recovery.ts'
import type { Did } from '../protocol/did.ts'
import { messageOf, quoted } from '../protocol/errors.ts'
import type { Signer } from '../protocol/keys.ts'
import type { Block } from '../protocol/log.ts'
import { formatDuration, formatInstant, type Seconds } from '../protocol/time.ts'
import { guardedFetchWeb } from '../relay/resolver/guarded-fetch-web.ts'
import { openChains, openOwnAccount, ownAccountFile } from './chains.ts'
import { askPassphrase, askPhrase } from './secrets.ts'
import { type Session, UsageError } from './session.ts'

/** Runs `make` once in a command, however often it is asked for. */
function once<T>(make: (session: Session) => Promise<T>): (session: Session) => Promise<T> {
  const made = new WeakMap<Session, Promise<T>>()
  return (session) => made.get(session) ?? (made.set(session, make(session)).get(session) as Promise<T>)
}

function identityName(session: Session): string {
  const names = identityNames(session.home)
  const name = session.flags.as ?? readSettings(session.home).identity ?? (names.length === 1 ? names[0] : undefined)
  if (name !== undefined) return name.trim().replace(/^@/, '').toLowerCase()
  throw new UsageError(
    names.length === 0
      ? 'You have no identity yet. Make one: fora id create <name>'
      : `Choose who acts: --as ${names.join('|')}`,
  )
}

export const openStoredIdentity: (session: Session) => Promise<StoredIdentity> = once(async (session) => {
  const name = identityName(session)
  return readIdentity(session.home, name, () => askPassphrase(session, name))
})

/** The key with which this identity controls documents: its own, and those that name it as a controller. */
export const openController: (session: Session) => Promise<Signer> = once(async (session) => {
  const { did, secrets } = await openStoredIdentity(session)
  if (!did.startsWith('did:fora:')) return (await openDevice(secrets.device)).device
  return recoveryKey(secrets.phrase ?? (await askPhrase(session)))
})

/** With `--for`, the DID that this identity controls. */
export async function openIdentity(session: Session): Promise<Identity & { readonly name: string }> {
  const { name, did, secrets } = await openStoredIdentity(session)
  const identity = { ...identityOf(did, await openDevice(secrets.device)), name }
  const subject = session.flags.for
  return subject === undefined ? identity : { ...identity, did: subject, voter: await openController(session) }
}

export function openHosts(session: Session, warn: (text: string) => void): HostPool {
  const { host, community } = session.flags
  for (const url of host ?? []) {
    if (!/^https?:$/.test(URL.parse(url)?.protocol ?? ''))
      throw new UsageError(`--host: ${quoted(url)} is not an http(s) address.`)
  }
  const stored = readSettings(session.home)
  const seedHosts = (community ?? stored.community) === stored.community ? stored.seedHosts : []
  return new HostPool(host ?? [...stored.hosts, ...seedHosts], {
    onFault: (url, { message }) => warn(`Moved on from ${url}. ${message}`),
  })
}

export function describeAge({ height, time }: Block, age: Seconds): string {
  const block = `This is as of block ${height}, of ${formatInstant(time)}, which is ${formatDuration(age, 2)} old`
  return `${block}: the chain has stopped, or nobody who was asked keeps up with it.`
}

export const openAccess: (session: Session) => Promise<ChainAccess> = once(async (session) => {
  const { rpc, chainFile } = session.flags
  const warned = new Set<string>()
  const warn = (text: string): void => {
    if (!warned.has(text)) session.tell(`warning: ${text}`)
    warned.add(text)
  }
  const hosts = openHosts(session, warn)
  let isOldSaid = false
  const namesNode = (rpc ?? chainFile) !== undefined
  return accessThroughChains({
    hosts,
    chains: await openChains(session),
    fetchWeb: guardedFetchWeb(allowedHosts(session)),
    ownAccount: (chain) => (paysItself(session, hosts) ? openOwnAccount(session, chain).then(submitterFor) : undefined),
    sent: sentMessagesIn(session.home),
    onOld(complete, age) {
      if (!isOldSaid) warn(describeAge(complete, age))
      isOldSaid = true
    },
    onFallback: namesNode ? undefined : ({ message }) => warn(`${message} Going by the hosts' word instead.`),
  })
})

/** Whether the command goes straight to the chain, from the member's own account. */
export function paysItself(session: Session, hosts: HostPool): boolean {
  const { host, rpc, chainFile, account } = session.flags
  if (account !== undefined || host !== undefined) return account !== undefined
  return hosts.urls.length === 0 || ((rpc ?? chainFile) !== undefined && existsSync(ownAccountFile(session)))
}

export function currentCommunity(session: Session): Did {
  const did = session.flags.community ?? readSettings(session.home).community
  if (did !== undefined) return did
  throw new UsageError('No community is chosen. Choose one: fora use <did> --host <url> --rpc <url>')
}

export async function openCommunity(session: Session, did: Did = currentCommunity(session)): Promise<CommunityClient> {
  const community = await CommunityClient.open(await openAccess(session), did)
  // At the end, since the command may choose this community, or cast the ballot that replaces its hosts.
  session.defer(() => {
    try {
      rememberSeedHosts(session.home, did, community.view().settings.seedHosts)
    } catch (error) {
      session.tell(`warning: The community's hosts are not remembered. ${messageOf(error)}`)
    }
  })
  return community
}

/** Hosts that a command may reach although they are private or use plain http. */
export function allowedHosts(session: Session): string[] {
  return session.io.env.FORA_ALLOW_HOSTS?.split(/[\s,]+/) ?? []
}
