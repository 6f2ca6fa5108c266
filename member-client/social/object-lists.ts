import type { z } from 'zod'
import type { Did } from '../../protocol/did.ts'
import { limits } from '../../protocol/limits.ts'
import { type Author, objectPageSchema, pagedSchema, reportSchema } from '../../protocol/objects/answers.ts'
import { isVisitor } from '../../protocol/objects/guests.ts'
import type { ObjectId, PostId } from '../../protocol/objects/ids.ts'
import { isTombstone, type SignedObject } from '../../protocol/objects/signed-object.ts'
import { type Standings, standingsOf } from '../../protocol/objects/standings.ts'
import { faultOf, isOfKind } from '../../protocol/objects/visibility.ts'
import type { Identity } from '../identity.ts'
import { type CheckedPost, checkClaims, judgeCopies } from './checked-post.ts'
import { Checker } from './checker.ts'
import type { Call, HostCalls } from './host-calls.ts'
import type { CommunityConnection, Participant } from './participant.ts'
import { openReport } from './sealed-reports.ts'
import { askSeveral, hostMisbehaviour } from './several-hosts.ts'

export interface CheckedReport {
  readonly post: PostId
  /** A guest's report rests on the host's word. */
  readonly reporter: Author
  /** Empty when it is `unreadable`. */
  readonly reason: string
  /** Why this device cannot read the reason. */
  readonly unreadable?: string
  readonly time: number
  readonly about?: CheckedPost
}

/** A member's profile, move and follows. */
export async function readStandings(community: CommunityConnection, member: Did): Promise<Standings> {
  const checker = new Checker(community)
  const objects = await collect(checker, member, `members/${encodeURIComponent(member)}/statements`, {})
  return standingsOf(objects, checker.facts)
}

/** All that the member has signed for the community, shown or not, oldest first. Ids that hosts have erased are added to `erased`. */
export function readOwnObjects(
  { community, identity }: Participant,
  erased = new Set<ObjectId>(),
): Promise<SignedObject[]> {
  return collect(new Checker(community), identity.did, 'export', { as: identity, query: { version: 2 } }, erased)
}

/** The latest reports, newest first. Hosts list them only for enforcers. */
export async function readReports({ community, identity }: Participant): Promise<CheckedReport[]> {
  const checker = new Checker(community)
  const call = { as: identity, query: { limit: limits.pageItems.value } }
  const answers = await askSeveral(community, async (host) => {
    const { items } = await host.json('reports', pagedSchema(reportSchema), call)
    return Promise.all(
      items.slice(0, call.query.limit).map((item) => checkReport(checker, identity, host.origin, item)),
    )
  })
  const reports = answers.flatMap(({ value }) => value.flat()).sort((a, b) => a.time - b.time)
  return [...new Map(reports.map((report) => [`${report.post} ${report.reporter.id}`, report])).values()].reverse()
}

async function checkReport(
  checker: Checker,
  identity: Identity,
  host: string,
  claim: z.infer<typeof reportSchema>,
): Promise<CheckedReport[]> {
  const [copy] = await checkClaims(checker, host, claim.about?.id === claim.post ? [claim.about] : [])
  const told = { post: claim.post, about: copy && judgeCopies(checker, [copy]) }
  if (claim.reporter.guest) {
    const reporter = {
      id: claim.reporter.id,
      handle: isVisitor(claim.reporter.id) ? 'A visitor' : claim.reporter.id,
      guest: true,
    }
    return /^https?:/.test(reporter.id) ? [{ ...told, reporter, reason: claim.reason, time: claim.time }] : []
  }
  const [object] = await checker.objects(host, claim.object === undefined ? [] : [claim.object])
  if (object === undefined || faultOf(object, checker.facts) !== undefined) return []
  if (!isOfKind(object, 'report') || object.statement.post !== claim.post)
    throw hostMisbehaviour(host, 'sent a false report')
  const reporter = { id: object.author, handle: checker.community.view().nameOf(object.author), guest: false }
  return [{ ...told, reporter, ...(await openReport(object, identity)), time: object.published }]
}

/** One member's objects from several hosts together. These lists' cursors differ from host to host. */
async function collect(
  checker: Checker,
  member: Did,
  path: string,
  call: Call,
  erased?: Set<ObjectId>,
): Promise<SignedObject[]> {
  const keyOf = ({ id, key }: SignedObject): string => id + key
  const readAll = async (host: HostCalls): Promise<SignedObject[]> => {
    const found = new Map<string, SignedObject>()
    let page: z.infer<typeof objectPageSchema> | undefined
    // A host runs out of what the member really signed, so it cannot keep its reader paging.
    for (let idle = 0; page === undefined || page.next !== undefined; ) {
      if (idle > limits.idlePages.value) throw hostMisbehaviour(host.origin, 'sends pages without end')
      const query = { ...call.query, after: page?.next, limit: limits.pageItems.value }
      page = await host.json(path, objectPageSchema, { ...call, query })
      const before = found.size
      for (const object of await checker.objects(host.origin, page.items.slice(0, query.limit))) {
        if (object.author !== member) throw hostMisbehaviour(host.origin, "sent another member's object")
        found.set(keyOf(object), object)
      }
      for (const id of page.erased?.slice(0, query.limit + 1) ?? []) erased?.add(id)
      // What is erased proves nothing, but a member who edits much has whole pages of it.
      if (found.size === before) idle += page.erased?.length ? 1 / 50 : 1
    }
    return [...found.values()]
  }
  const answers = await askSeveral(checker.community, readAll, { patient: true })
  // Of two at one place the later is kept, so a whole post goes after its tombstone.
  const given = answers.flatMap(({ value }) => value).sort((a, b) => Number(isTombstone(b)) - Number(isTombstone(a)))
  const all = new Map(given.map((object) => [keyOf(object), object]))
  return [...all.values()].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
}
