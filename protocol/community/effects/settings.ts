import type { Change } from '../../../contracts-abi/community.ts'
import { canonicalJson } from '../../canonical.ts'
import { upgradeNeeded } from '../../log.ts'
import { settingsAfter } from '../settings.ts'
import type { Effects, EntryWriter } from './writer.ts'

const latestVersion = 2

function configure(writer: EntryWriter, change: Change): void {
  const before = writer.need('settings', '')
  const after = settingsAfter(before, change)
  if (canonicalJson(after) === canonicalJson(before)) return
  writer.records.put('settings', '', after)
  writer.markVersion()
}

export const settingsEffects = {
  founded(writer, { profile, parameters, rules, contentKinds, seedHosts, registry }): void {
    const summary = { founded: writer.block, registry: registry ?? undefined, members: 0, totalPower: 0, proposals: 0 }
    writer.records.put('summary', '', summary)
    writer.records.put('settings', '', { profile, parameters, rules, contentKinds, seedHosts })
    writer.markVersion()
  },
  version_began(writer, { version }): void {
    if (version > latestVersion) throw upgradeNeeded(writer.seq, `version ${version} of the contract`)
    writer.summarise(() => ({ version }))
    writer.markVersion()
  },
  profile_changed: configure,
  profile_edited: configure,
  parameters_changed: configure,
  rules_changed: configure,
  rules_edited: configure,
  content_kinds_changed: configure,
  content_kinds_edited: configure,
  seed_hosts_changed: configure,
  seed_hosts_edited: configure,
  domain_blocked(writer, { domain }): void {
    writer.records.put('blockedDomain', domain, domain)
    writer.show('blockedDomains', domain, domain)
  },
  domain_unblocked(writer, { domain }): void {
    writer.records.delete('blockedDomain', domain)
    writer.show('blockedDomains', domain, undefined)
  },
  channel_approved(writer, { registry, channel, maxKeyAge }): void {
    writer.records.put('channel', registry, { registry, channel, maxKeyAge })
    writer.show('channels', registry, { registry, channel, maxKeyAge })
  },
  channel_revoked(writer, { registry }): void {
    writer.records.delete('channel', registry)
    writer.show('channels', registry, undefined)
  },
  migrated: (writer, { codeId, checksum }): void => writer.summarise(() => ({ code: { id: codeId, checksum } })),
  dissolved(writer): void {
    writer.summarise(() => ({ dissolved: writer.block }))
    writer.markVersion()
  },
} satisfies Partial<Effects>
