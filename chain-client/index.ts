export type { ChainConfig } from './config.ts'
export { getResolver, type ResolverOptions } from './driver.ts'
