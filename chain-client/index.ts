export type { ChainConfig } from './config/config.ts'
export { getResolver, type ResolverOptions } from './driver.ts'
