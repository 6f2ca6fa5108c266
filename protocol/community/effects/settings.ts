import { canonicalJson } from '../../canonical.ts'
import type { Settings } from '../records.ts'
import type { Effects, EntryWriter } from './writer.ts'

function configure(writer: EntryWriter, changes: Partial<Settings>): void {
  const before = writer.need('settings', '')
  const after = { ...before, ...changes }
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
  profile_changed: (writer, { profile }): void => configure(writer, { profile }),
  parameters_changed: (writer, { parameters }): void => configure(writer, { parameters }),
  rules_changed: (writer, { rules }): void => configure(writer, { rules }),
  content_kinds_changed: (writer, { kinds }): void => configure(writer, { contentKinds: kinds }),
  seed_hosts_changed: (writer, { hosts }): void => configure(writer, { seedHosts: hosts }),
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
