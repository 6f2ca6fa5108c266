// https://www.w3.org/TR/did-1.0/#did-url-syntax

import { parse } from 'did-resolver'
import type { Did } from '../did.ts'
import { ForaError, quoted } from '../errors.ts'
import { limits } from '../limits.ts'
import { formatInstant, type Instant, instantOf } from '../time.ts'

/** Which state of a document is wanted; with neither, the latest. */
export interface Version {
  readonly height?: number
  readonly time?: Instant
}

export interface DidUrl {
  readonly did: Did
  readonly version: Version
  readonly fragment?: string
  readonly service?: string
  readonly relativeRef?: string
}

const known: readonly string[] = ['versionId', 'versionTime', 'service', 'relativeRef']

/** `options` are given beside the URL, as flags or an HTTP query. Nothing doubtful resolves to some other version. */
export function parseDidUrl(text: string, options: Iterable<readonly [string, string]> = []): DidUrl {
  const trimmed = text.trim()
  const parsed = trimmed.length > limits.didUrlLength.value ? null : parse(trimmed)
  if (parsed === null) {
    const code = /^did:[^?#/]+[?#/]/.test(trimmed) ? 'invalid_did_url' : 'invalid_did'
    throw new ForaError('invalid', code, `${quoted(text)} is not a DID: expected did:<method>:<id>.`)
  }
  if (parsed.path) throw new ForaError('invalid', 'invalid_did_url', `${quoted(text)} has a path, which names nothing.`)
  // A plus is a plus here: only forms write a space that way.
  const query = new URLSearchParams(parsed.query?.replaceAll('+', '%2B'))
  const given = new Map<string, string>()
  for (const [name, value] of [...query, ...options]) {
    if (!known.includes(name)) throw invalidOption(`${quoted(name)} is not one of ${known.join(', ')}`)
    if (given.has(name)) throw invalidOption(`${name} is given twice`)
    given.set(name, value)
  }
  const [versionId, versionTime, service, relativeRef] = known.map((name) => given.get(name))
  if (versionId !== undefined && versionTime !== undefined) throw invalidOption('give a height or a time, not both')
  if (relativeRef !== undefined && service === undefined) throw invalidOption('relativeRef needs a service')
  const version = {
    height: versionId === undefined ? undefined : parseHeight(versionId),
    time: versionTime === undefined ? undefined : parseTime(versionTime),
  }
  return { did: parsed.did, version, fragment: parsed.fragment || undefined, service, relativeRef }
}

function invalidOption(reason: string, code = 'invalid_options'): ForaError {
  return new ForaError('invalid', code, `Cannot resolve that: ${reason}.`)
}

function parseHeight(text: string): number {
  if (/^(0|[1-9]\d{0,14})$/.test(text)) return Number(text)
  throw invalidOption(`${quoted(text)} is not a height; expected a whole number such as 1042`, 'invalid_height')
}

/** A time without a zone would mean another moment on each machine. */
function parseTime(text: string): Instant {
  const [, local, zone] = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/.exec(text) ?? []
  const time = instantOf(Date.parse(`${local}${zone}`))
  // Dates roll over silently: 30 February would be a day in March.
  if (!Number.isNaN(time) && formatInstant(instantOf(Date.parse(`${local}Z`))) === `${local}Z`) return time
  throw invalidOption(`${quoted(text)} is not a time; expected UTC such as 2026-01-31T09:30:00Z`, 'invalid_time')
}
