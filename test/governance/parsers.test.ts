// What founders write and nodes answer: each parser gives back what was written, or refuses with a reason.
import fc from 'fast-check'
import { expect, it, vi } from 'vitest'
import { chainFileSchema } from '../../chain-client/config/chain-file.ts'
import { feeFor } from '../../chain-client/transactions/fees.ts'
import { normaliseHandle, originSchema, parameterChangesSchema, wholeNumber } from '../../protocol/community/input.ts'
import { parseDuration } from '../../protocol/duration.ts'
import { acceptPage, chainEntries, hashEntry, logStart, parseEntry } from '../../protocol/log.ts'
import { parseDidUrl } from '../../protocol/resolution/did-url.ts'
import { formatInstant } from '../../protocol/time.ts'
import { negotiate } from '../../relay/resolver/representations.ts'
import { anyText, attempt, damaged, holds } from '../support/properties.ts'

const entry = (seq: number) => JSON.stringify({ v: 1, seq, height: 70, time: 1e9, change: { kind: 'founded' } })

it('reads a log entry only if it has its number, a block and a kind', async () => {
  await holds(fc.oneof(damaged(entry(3)), fc.json()), async (text) => {
    const read = await attempt(() => parseEntry(text, 3, ''))
    if (read === undefined) return
    expect(JSON.parse(text)).toMatchObject({ v: 1, seq: 3, height: read.height, time: read.time })
    expect([Number.isSafeInteger(read.height), typeof read.change.kind]).toEqual([true, 'string'])
  })
})

it('takes no page of a log in which anything was changed', async () => {
  const entries = [1, 2, 3].map(entry)
  const answer = { head: chainEntries(logStart, entries).cursor, height: 70, time: 1e9 }
  await holds(damaged(entries[1]), async (text) => {
    const page = await attempt(() =>
      acceptPage(logStart, { ...answer, entries: entries.with(1, text) }, 'trusted-node'),
    )
    return (page !== undefined) === (text === entries[1])
  })
})

it("hashes an entry alike with Node's SHA-256 and without it", async () => {
  const asked = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined)
  vi.resetModules()
  const inBrowsers = await import('../../protocol/log.ts')
  expect(asked).toHaveBeenCalledWith('node:crypto')
  asked.mockRestore()
  const previous = hashEntry(logStart.hash, entry(1))
  await holds(anyText, (text) => inBrowsers.hashEntry(previous, text) === hashEntry(previous, text))
})

it('reads a time as the same moment in whatever zone it is written', async () => {
  await holds(fc.integer({ min: 86_400, max: 2 ** 32 }), fc.integer({ min: -12, max: 14 }), (time, hours) => {
    const zone = `${hours < 0 ? '-' : '+'}${`${Math.abs(hours)}`.padStart(2, '0')}:00`
    const written = formatInstant(time + hours * 3600).replace('Z', zone)
    return parseDidUrl(`did:key:z?versionTime=${written}`).version.time === time
  })
  await holds(damaged('2026-02-28T23:59:59Z'), async (text) => {
    const time = (await attempt(() => parseDidUrl('did:key:z', [['versionTime', text]])))?.version.time
    return time === undefined || formatInstant(time) === text.replace(/\.\d+/, '')
  })
})

it('reads a length of time as whole seconds, or not at all', async () => {
  await holds(damaged('2 days, 3h and 15 min'), async (text) => {
    const length = await attempt(() => parseDuration(text))
    return length === undefined || (Number.isSafeInteger(length) && length >= 0)
  })
})

it('reads no number but the one that is written', async () => {
  await holds(fc.stringMatching(/^[\d.,\- e]{0,6}$/), (text) => {
    const { data } = wholeNumber.safeParse(text)
    return data === undefined || (Number.isInteger(data) && data === Number(text.replace(',', '.')))
  })
})

it('takes any value for a parameter without failing, and no percentage above 100', async () => {
  const name = fc.constantFrom(...Object.keys(parameterChangesSchema.shape))
  await holds(name, fc.oneof(fc.jsonValue(), damaged('100 %')), (name, value) => {
    const { data } = parameterChangesSchema.safeParse({ [name]: value })
    return (data?.quorum ?? data?.rulesThreshold ?? 0) <= 100
  })
})

it('leaves a handle or an origin that it has read as it is', async () => {
  await holds(fc.stringMatching(/^ ?@?[A-Za-zＡ-Ｚ0-9_]{1,20}\s?$/), (text) =>
    /^[a-z0-9_]+$/.test(normaliseHandle(text)),
  )
  await holds(damaged('https://Fora.example:8443/'), (text) => {
    const { data } = originSchema.safeParse(text)
    return data === undefined || (originSchema.parse(data) === data && new URL(data).origin === data)
  })
})

it("pays at least a chain file's price for gas, and less than one unit more", async () => {
  const apis = { rpc: [{ address: 'https://rpc.example' }] }
  await holds(fc.nat(1e9), fc.nat(12), fc.nat(1e8), (digits, places, gas) => {
    const fees = { fee_tokens: [{ denom: 'uex', average_gas_price: Number(`${digits}e-${places}`) }] }
    const { gasPrice } = chainFileSchema().parse({ chain_id: 'ex-1', bech32_prefix: 'ex', fees, apis })
    const scale = 10n ** BigInt(places)
    const surplus = BigInt(feeFor(gas, gasPrice).amount) * scale - BigInt(gas) * BigInt(digits)
    return surplus >= 0n && surplus < scale
  })
})

it('answers any Accept header with a type of its own', async () => {
  await holds(fc.oneof(damaged('application/did-resolution;q=0.9, text/html'), anyText), async (accept) => {
    const found = await attempt(() => negotiate(accept))
    return found === undefined || /^application\/[a-z+-]+$/.test(found.type)
  })
})
