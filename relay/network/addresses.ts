import { lookup, Resolver } from 'node:dns/promises'
import ipaddr from 'ipaddr.js'

/** Gives a name's IP addresses. */
export type Resolve = (hostname: string) => Promise<readonly string[]>

const globalUnicast = ipaddr.parseCIDR('2000::/3')

/** False for every special range of the IANA registries, and for IPv6 forms that wrap an IPv4 address. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false
  const address = ipaddr.parse(text)
  return address.range() === 'unicast' && (address.kind() === 'ipv4' || address.match(globalUnicast))
}

/** Whether the operator listed this URL's host, as `host` (any port) or `host:port`. */
export function isListed(url: URL, allowHosts: readonly string[]): boolean {
  const withPort = `${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`
  return allowHosts.some((entry) => [url.hostname, withPort].includes(entry.toLowerCase()))
}

/** Asks DNS directly. The system's look-up blocks a thread of a small pool, so two slow names would hold up all. */
export function createDnsResolver(): Resolve {
  const resolver = new Resolver({ timeout: 3000, tries: 2 })
  return async (hostname) => {
    const answers = await Promise.allSettled([resolver.resolve4(hostname), resolver.resolve6(hostname)])
    return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []))
  }
}

/** For listed hosts, which may be known only to the machine's own hosts file. */
export const resolveBySystem: Resolve = async (hostname) =>
  (await lookup(hostname, { all: true })).map(({ address }) => address)
