import { Counter } from 'prom-client'
import type { Did } from '../../../protocol/did.ts'
import { ForaError, toProblem } from '../../../protocol/errors.ts'
import type { Multikey } from '../../../protocol/keys.ts'
import { limits } from '../../../protocol/limits.ts'
import type { Outcome } from '../../../protocol/objects/answers.ts'
import { filesOf } from '../../../protocol/objects/archive.ts'
import { badSignature, isTombstone, parseObject, type SignedObject } from '../../../protocol/objects/signed-object.ts'
import { faultOf, lapseOf, subjectOf } from '../../../protocol/objects/visibility.ts'
import { day, minute } from '../../../protocol/time.ts'
import { checkSignatures, nativeDigest } from '../../authentication/signatures.ts'
import type { HostContext } from '../../context.ts'
import { GroupCommit } from '../../database/group-commit.ts'
import { createRateLimit, type RateLimit } from '../../http/rate-limit.ts'
import { eraseUnnamed } from '../../media/uses.ts'
import type { Community } from '../../watcher/communities.ts'
import { isPlaced } from '../indexing/post-index.ts'
import { reindexSubject } from '../indexing/reindex.ts'
import type { Write } from '../indexing/writer.ts'
import { deliverMessage } from '../storage/mailboxes.ts'
import { type Position, positionOf } from '../storage/objects.ts'
import type { Scope, Store } from '../storage/store.ts'
import { checkAdmission, checkEnvelope, isVouchedFor, type Source } from './admission.ts'
import { keepWaiting } from './waiting.ts'

/**
 * Brings the host's knowledge of a member's keys up to date, and asks the chain if one that is `used` is not among them.
 * False when their document cannot be had just now.
 */
export type RefreshKeys = (member: Did, used?: readonly Multikey[]) => Promise<boolean>

interface Arrival {
  readonly object: SignedObject
  readonly position: Position
  readonly source: Source
  readonly resolved: boolean
}

/** The one way in for signed objects. */
export class Intake {
  readonly #context: Pick<HostContext, 'now' | 'events'>
  readonly #store: Store
  readonly #refreshKeys: RefreshKeys
  readonly #commits: GroupCommit<Community, Arrival, Outcome>
  readonly #rates: Readonly<Record<Source['via'], RateLimit>>
  readonly #counter: Counter<'via' | 'state'>
  readonly #listeners: Set<(community: Community, position: Position) => void> = new Set()

  constructor(
    context: Pick<HostContext, 'now' | 'events' | 'metrics'>,
    store: Store,
    write: Write,
    refreshKeys: RefreshKeys,
  ) {
    this.#context = context
    this.#store = store
    this.#refreshKeys = refreshKeys
    this.#commits = new GroupCommit((community, arrivals) => write(community, (scope) => this.#commit(scope, arrivals)))
    // Apart, so that a stranger who pushes a member's old objects cannot use up that member's own allowance.
    const fresh = (): RateLimit => createRateLimit(limits.memberObjects, 10 * minute, context.now)
    const copied = (): RateLimit => createRateLimit(limits.copiedObjects, day, context.now)
    this.#rates = { outbox: fresh(), push: fresh(), import: copied(), copy: copied() }
    this.#counter = new Counter({
      name: 'fora_objects_total',
      help: 'Signed objects handed to this host, by way and outcome',
      labelNames: ['via', 'state'],
      registers: [context.metrics],
    })
  }

  /** One outcome for each value, given once all that was accepted is on disk. A bad one never sinks the others. */
  async receive(community: Community, values: readonly unknown[], source: Source): Promise<Outcome[]> {
    const checked = await this.#check(community, values, source)
    const outcomes = await Promise.all(
      checked.map((each) => ('state' in each ? each : this.#commits.add(community, each))),
    )
    for (const [index, each] of checked.entries()) {
      if ('state' in each || !('member' in source) || outcomes[index]?.state === 'refused') continue
      for (const listener of this.#listeners) listener(community, each.position)
    }
    for (const state of ['stored', 'known', 'waiting', 'refused']) {
      this.#counter.inc({ via: source.via, state }, outcomes.filter((outcome) => outcome.state === state).length)
    }
    return outcomes
  }

  /** Tells of each object that a member has handed to this host. */
  onOwnObject(listener: (community: Community, position: Position) => void): void {
    this.#listeners.add(listener)
  }

  /** All that can be done before the transaction: parsing, signatures and the authors' keys. */
  async #check(community: Community, values: readonly unknown[], source: Source): Promise<(Arrival | Outcome)[]> {
    const parsed = values.map((value) => {
      try {
        const unchecked = parseObject(value, nativeDigest)
        checkEnvelope(unchecked.object, community.did, source, this.#context.now())
        return unchecked
      } catch (error) {
        return refusal(error)
      }
    })
    const wellFormed = parsed.filter((each) => 'object' in each)
    const valid = await checkSignatures(wellFormed)
    const signed = new Set(wellFormed.filter((_, index) => valid[index]).map(({ object }) => object))

    // Only members are resolved, so a stranger cannot send the host off to fetch a did:web.
    const facts = this.#store.factsOf(community, community.view())
    const keysUsed = new Map<Did, Set<Multikey>>()
    for (const { author, key } of signed) keysUsed.set(author, (keysUsed.get(author) ?? new Set()).add(key))
    const members = [...keysUsed.keys()].filter((did) => facts.standing(did).status)
    const refreshed = await Promise.all(members.map((did) => this.#refreshKeys(did, [...(keysUsed.get(did) ?? [])])))
    const unresolved = new Set(members.filter((_, index) => !refreshed[index]))
    return parsed.map((each) => {
      if ('state' in each) return each
      const { object } = each
      if (!signed.has(object)) return refusal(badSignature())
      return { object, position: positionOf(object), source, resolved: !unresolved.has(object.author) }
    })
  }

  #commit(scope: Scope, arrivals: readonly Arrival[]): Outcome[] {
    const now = this.#context.now()
    const since = this.#store.sql.value<number>(
      'SELECT since FROM post_cursors WHERE community = ?',
      scope.community.id,
    )
    const unsettled = new Map<string, () => void>()
    const outcomes: Outcome[] = []
    // By date, which puts most parents before their replies and appends to every index.
    const order = [...arrivals.entries()].sort(([, a], [, b]) => (a.position < b.position ? -1 : 1))
    for (const [index, arrival] of order) {
      const { object, position, source } = arrival
      const { id, statement } = object
      const outcome = this.#admit(scope, arrival, now)
      outcomes[index] = outcome ?? { id, state: 'stored' }
      if (outcome !== undefined) continue

      const author = scope.authors.member(scope.community, object.author)
      const stored = scope.objects.add(scope.community, author, object, position, isVouchedFor(object, source))
      const subject = subjectOf(object)
      const news = isNews(scope, arrival, Math.max(since ?? now, now - day * 1000))
      if (statement.kind === 'message') {
        deliverMessage(scope, object, statement.to, position)
        if (news) scope.changes.record(scope.community, 'message', position, author, news)
      } else if (statement.kind === 'post') {
        // At once, since a reply further on in the batch is admitted by its parent's depth.
        reindexSubject(scope, author, subject, news, stored)
        if (statement.parent !== undefined && !isPlaced(scope, id)) outcomes[index] = { id, state: 'waiting' }
      } else unsettled.set(`${author} ${subject}`, () => reindexSubject(scope, author, subject, news, stored))
    }
    for (const settle of unsettled.values()) settle()
    // Files are uploaded ahead of their post, which may turn out to have been erased.
    const judged = arrivals.filter(({ source }, index) => 'member' in source && isSettled(outcomes[index]))
    const uploads = judged.flatMap(({ object }) => filesOf(object).map(({ hash }) => hash))
    if (eraseUnnamed(scope.sql, uploads)) this.#context.events.emit('erasure')
    return outcomes
  }

  /** Undefined for an object that is to be stored. */
  #admit(scope: Scope, { object, position, source, resolved }: Arrival, now: number): Outcome | undefined {
    const { community, facts, objects } = scope
    const { id, author, key, seenHeight = 0 } = object
    try {
      const fault = faultOf(object, facts)
      if ((fault === undefined || source.via === 'copy') && objects.has(community, position))
        return { id, state: 'known' }
      if (isTombstone(object) && objects.hasBetter(community, position, isVouchedFor(object, source)))
        return { id, state: 'known' }
      const isBehind = !resolved || seenHeight > (community.log.complete?.height ?? 0)
      if (isBehind && (fault === 'not_member' || fault === 'unknown_key')) {
        keepWaiting(scope, object, position, source, now)
        return { id, state: 'waiting' }
      }
      checkAdmission(scope, object, source)
      const isCopy = source.via === 'copy' || source.via === 'import'
      // Copies count by key, so that a thief's flood does not hold up what the member signs with a new one.
      if (!('listed' in source && source.listed)) this.#rates[source.via](`${community.id} ${author} ${isCopy && key}`)
      return undefined
    } catch (error) {
      return refusal(error)
    }
  }
}

/** After any other outcome the same object may yet be stored. */
function isSettled(outcome: Outcome | undefined): boolean {
  return outcome?.state === 'stored' || outcome?.state === 'known'
}

function isNews({ facts }: Scope, { object, source }: Arrival, recentFrom: number): boolean {
  if (source.via === 'import' || (object.statement.kind === 'post' && object.statement.origin)) return false
  if (source.via === 'outbox') return true
  return object.published >= recentFrom && lapseOf(object, facts) === Infinity
}

function refusal(error: unknown): Outcome {
  if (!(error instanceof ForaError)) throw error
  return { state: 'refused', problem: toProblem(error) }
}
