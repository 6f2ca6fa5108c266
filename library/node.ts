// The package as Node loads it. A browser keeps a page out of the private network; here the library has to.
import { guardedFetchWeb } from '../relay/resolver/guarded-fetch-web.ts'
import { openCommunityWith } from './community.ts'
import type * as portable from './index.ts'

export * from './index.ts'

export const openCommunity: typeof portable.openCommunity = (did, options) =>
  openCommunityWith(guardedFetchWeb([]), did, options)
