// How log entries and actions change a community's settings.
import type { Change } from '../../contracts-abi/community.ts'
import type { Settings } from './records.ts'

export interface ListEdit<Item> {
  readonly add: readonly Item[]
  readonly drop: readonly Item[]
}

/** Drops first, then adds at the end whatever is not there. */
export function editedList<Item>(list: readonly Item[], { add, drop }: ListEdit<Item>): Item[] {
  return [...new Set([...list.filter((item) => !drop.includes(item)), ...add])]
}

export function listEdit<Item>(before: readonly Item[], after: readonly Item[]): { add: Item[]; drop: Item[] } {
  return { add: after.filter((item) => !before.includes(item)), drop: before.filter((item) => !after.includes(item)) }
}

/** The kinds of entry that change each part of the settings. */
export const settingKinds = {
  profile: ['profile_changed', 'profile_edited'],
  parameters: ['parameters_changed'],
  rules: ['rules_changed', 'rules_edited'],
  contentKinds: ['content_kinds_changed', 'content_kinds_edited'],
  seedHosts: ['seed_hosts_changed', 'seed_hosts_edited'],
} as const satisfies Record<keyof Settings, readonly Change['kind'][]>

export function changesSetting(change: { readonly kind: string }, setting: keyof Settings): boolean {
  return (settingKinds[setting] as readonly string[]).includes(change.kind)
}

export function settingsAfter(settings: Settings, change: Change): Settings {
  switch (change.kind) {
    case 'profile_changed':
      return { ...settings, profile: change.profile }
    case 'profile_edited': {
      const { name, handle, summary } = settings.profile
      const profile = { name: change.name ?? name, handle: change.handle ?? handle, summary: change.summary ?? summary }
      return { ...settings, profile }
    }
    case 'parameters_changed':
      return { ...settings, parameters: change.parameters }
    case 'rules_changed':
      return { ...settings, rules: change.rules }
    case 'rules_edited':
      return { ...settings, rules: editedList(settings.rules, change) }
    case 'content_kinds_changed':
      return { ...settings, contentKinds: change.kinds }
    case 'content_kinds_edited':
      return { ...settings, contentKinds: editedList(settings.contentKinds, change) }
    case 'seed_hosts_changed':
      return { ...settings, seedHosts: change.hosts }
    case 'seed_hosts_edited':
      return { ...settings, seedHosts: editedList(settings.seedHosts, change) }
    default:
      return settings
  }
}
