import { homedir } from 'node:os'
import { join, resolve } from 'node:path'

/** Where built tools are kept, outside the checkout. */
export function cacheDir(): string {
  return resolve(process.env.FORA_CACHE || join(homedir(), '.cache', 'fora'))
}
