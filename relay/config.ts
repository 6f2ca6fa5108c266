import { z } from 'zod'
import { chainConfigSchema } from '../chain-client/config.ts'

const origin = z
  .url({ protocol: /^https?$/, error: 'expected an address such as https://fora.example' })
  .refine((url) => URL.parse(url)?.href === `${URL.parse(url)?.origin}/`, 'expected no path, query or user name')
  .transform((url) => new URL(url).origin)

/** Every setting of a host. Each description is also its help text. */
export const hostConfigSchema = z.strictObject({
  dir: z.string().min(1).default('fora-host').describe('where the host keeps its database and account'),
  listen: z.string().min(1).default('127.0.0.1').describe('the address to listen on'),
  port: z.int().min(0).max(65_535).default(8080).describe('the port to listen on; 0 takes a free one'),
  origin: origin.optional().describe('the public address, such as https://fora.example'),
  communities: z.array(z.string()).min(1, 'name at least one community by its DID').describe('DIDs to serve'),
  registries: z
    .array(z.string())
    .default([])
    .describe('DIDs of identity registries to follow, beside those that are found'),
  chains: z.array(chainConfigSchema).describe('how to reach each chain'),
  allowHosts: z.array(z.string()).default([]).describe('hosts that may be private or use plain http'),
  trustedProxies: z.int().min(0).default(0).describe('how many reverse proxies stand in front'),
  pollMs: z.int().min(10).default(500).describe('how often to ask a node for news, in milliseconds'),
  peers: z.array(origin).default([]).describe('hosts to replicate with, beside those that are found'),
  syncMs: z.int().min(10).default(15_000).describe('how often to reconcile with each peer, in milliseconds'),
  maxLagSeconds: z.int().min(1).default(120).describe('how long without a new block is still healthy'),
  accountFile: z.string().optional().describe('a file with the mnemonic to pay from; by default the host makes one'),
  gasPerMember: z.int().min(0).default(20_000_000).describe('the gas paid for one signer in a day'),
  gasPerDay: z.int().min(0).default(1_000_000_000).describe('the gas paid in a day in all'),
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info').describe('the least level logged'),
})

export type HostConfig = z.output<typeof hostConfigSchema>
export type HostConfigInput = z.input<typeof hostConfigSchema>
