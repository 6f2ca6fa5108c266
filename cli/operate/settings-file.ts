import { dirname, resolve } from 'node:path'
import { z } from 'zod'
import { quoted } from '../../protocol/errors.ts'
import { readDataFile } from '../input/data-file.ts'
import { type Setting, type Settings, settings } from './settings.ts'

const paths: readonly (keyof Settings)[] = ['dir', 'accountFile', 'chainFile']

/** `trustedProxies`, `trusted-proxies` and `TRUSTED_PROXIES` are one name. */
const plain = (name: string): string => name.replace(/[\s_-]/g, '').toLowerCase()

const findSetting = (name: string): Setting | undefined => settings.find(({ key }) => plain(key) === plain(name))

const fileSchema = z
  .record(z.string(), z.unknown(), 'expected settings, one a line, such as `port: 8080`')
  .transform((fields, context) => {
    const read: Record<string, unknown> = {}
    for (const [name, value] of Object.entries(fields)) {
      const setting = findSetting(name)
      const refuse = (message: string): void => context.addIssue({ code: 'custom', path: [name], message })
      if (setting === undefined)
        refuse(`there is no such setting. There are: ${settings.map(({ key }) => key).join(', ')}`)
      else if (setting.key in read) refuse(`${quoted(setting.key)} is set twice`)
      else if (value !== null) {
        const { data, error } = setting.schema.safeParse(value)
        for (const issue of error?.issues ?? []) context.addIssue({ ...issue, path: [name, ...issue.path] })
        read[setting.key] = data
      }
    }
    return read
  })

/** A path in the file starts from the file's folder, and a setting without a value is left unset. */
export function readSettingsFile(file: string): Record<string, unknown> {
  const read = readDataFile(file, fileSchema)
  for (const key of paths) {
    if (typeof read[key] === 'string') read[key] = resolve(dirname(file), read[key])
  }
  return read
}
