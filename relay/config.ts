import { z } from 'zod'
import { chainConfigSchema } from '../chain-client/config/config.ts'
import { parseContractDid } from '../protocol/did.ts'
import { messageOf } from '../protocol/errors.ts'

const origin = z
  .url({ protocol: /^https?$/, error: 'expected an address such as https://fora.example' })
  .refine((url) => URL.parse(url)?.href === `${URL.parse(url)?.origin}/`, 'expected no path, query or user name')
  .transform((url) => new URL(url).origin)

const contractDid = z
  .string({ error: 'expected a DID' })
  .trim()
  .superRefine((did, context) => {
    try {
      parseContractDid(did)
    } catch (error) {
      context.addIssue(messageOf(error))
    }
  })

const hostName = z
  .string()
  .regex(/^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i, 'expected a host, such as 127.0.0.1 or peer.lan:8080, without http://')

const emailAddress = z.email({ pattern: z.regexes.html5Email, error: 'expected one email address, without a name' })

const smtpUrl = z
  .url({ protocol: /^smtps?$/, hostname: /./, error: 'expected smtp://user:password@server:587, or smtps://…' })
  .refine((url) => !/%(?![\da-f]{2})|[?#]/i.test(url), 'expected %25, %3F and %23 for %, ? and # in a password')

function wholeNumber(least: number, most?: number): z.ZodInt {
  const error = `expected a whole number from ${least} ${most === undefined ? 'up' : `to ${most}`}`
  return z
    .int({ error })
    .min(least)
    .max(most ?? Number.MAX_SAFE_INTEGER)
}

/** Node fires a longer timer at once. */
const longestTimerMs = 2 ** 31 - 1

/** Every setting of a host. Each description is also its help text. */
export const hostConfigSchema = z.strictObject({
  dir: z.string().min(1).default('fora-host').describe('where the host keeps its database and account'),
  listen: z
    .union([z.ipv4(), z.ipv6(), z.hostname()], 'expected an address without a port, such as 127.0.0.1 or 0.0.0.0')
    .default('127.0.0.1')
    .describe('the address to listen on'),
  port: wholeNumber(0, 65_535).default(8080).describe('the port to listen on; 0 takes a free one'),
  origin: origin.optional().describe('the public address, such as https://fora.example'),
  communities: z
    .array(contractDid)
    .default([])
    .describe('DIDs to serve, beside the communities that were founded here'),
  registries: z
    .array(contractDid)
    .default([])
    .describe('DIDs of identity registries to follow, beside those that are found'),
  chains: z.array(chainConfigSchema).describe('how to reach each chain'),
  allowHosts: z.array(hostName).default([]).describe('hosts that may be private or use plain http'),
  trustedProxies: wholeNumber(0).default(0).describe('how many reverse proxies stand in front'),
  pollMs: wholeNumber(10, longestTimerMs)
    .default(500)
    .describe("the least average pause between an idle host's requests to a node, in milliseconds"),
  peers: z.array(origin).default([]).describe('hosts to replicate with, beside those that are found'),
  syncMs: wholeNumber(10, longestTimerMs)
    .default(15_000)
    .describe('how often to reconcile with each peer, in milliseconds'),
  maxLagSeconds: wholeNumber(1).default(120).describe('how long without a new block is still healthy'),
  accountFile: z.string().optional().describe('a file with the mnemonic to pay from; by default the host makes one'),
  gasPerMember: wholeNumber(0).default(20_000_000).describe('the gas paid for one signer in a day'),
  gasPerDay: wholeNumber(0).default(1_000_000_000).describe('the gas paid in a day in all'),
  founding: z
    .enum(['closed', 'code', 'open'], 'expected closed, code or open')
    .default('closed')
    .describe('who may found a community here: closed, code or open; `fora serve` has its own default'),
  foundingCode: z
    .string('expected text; in YAML, put it in quotes')
    .trim()
    .min(8, 'expected at least 8 characters')
    .max(200, 'expected at most 200 characters')
    .optional()
    .describe('the code that founders must give; by default the host makes one'),
  foundingsPerDay: wholeNumber(0).default(10).describe('the communities founded in a day in all'),
  dropped: z.array(contractDid).default([]).describe('DIDs of communities founded here that are no longer served'),
  smtpUrl: smtpUrl
    .optional()
    .describe('the mail server, as smtp://user:password@server:587; without it no mail is sent'),
  mailFrom: emailAddress.optional().describe("the address that mail comes from; by default fora@ the origin's name"),
  contact: emailAddress.optional().describe("the operator's public email address, for visitors and push services"),
  logLevel: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], 'expected debug, info, warn, error or silent')
    .default('info')
    .describe('the least level logged'),
})

export type HostConfig = z.output<typeof hostConfigSchema>
export type HostConfigInput = z.input<typeof hostConfigSchema>
