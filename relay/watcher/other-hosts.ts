import type { HostSource } from '../../chain-client/log/from-hosts.ts'
import type { Did } from '../../protocol/did.ts'
import { fromProblem } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { readJson } from '../../protocol/read-json.ts'
import type { Network } from '../network/network.ts'
import type { Communities } from './communities.ts'

/** So many communities' seed hosts are asked for a registry, which any of them may follow. */
const communitiesForRegistry = 4

/** The hosts to ask for a log while no node answers: the operator's choice, and the community's seed hosts. */
export function otherHostsOf(
  contract: Did,
  { communities, network, origin }: { communities: Communities; network: Network; origin: string },
  peers: readonly string[],
): HostSource {
  const own = communities.has(contract) ? [communities.find(contract) ?? []].flat() : undefined
  const seeds = (own ?? communities.all().slice(0, communitiesForRegistry)).flatMap(
    ({ view }) => view().settings.seedHosts,
  )
  const origins = [...peers, ...seeds].flatMap((url) => URL.parse(url)?.origin ?? [])
  return {
    urls: [...new Set(origins)].filter((url) => url !== origin),
    async get(host, path) {
      const { status, body } = await network.request(host + path, { maxBytes: limits.hostAnswerBytes.value })
      if (status !== 200) throw fromProblem(status, readJson(body))
      return readJson(body)
    },
  }
}
