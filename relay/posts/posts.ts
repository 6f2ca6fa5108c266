import type { Did } from '../../protocol/did.ts'
import { ForaError, messageOf } from '../../protocol/errors.ts'
import type { SigningKeys } from '../../protocol/objects/facts.ts'
import type { Authenticate } from '../authentication/authentication.ts'
import { CommunityLoop } from '../community-loop.ts'
import type { HostContext } from '../context.ts'
import type { Job } from '../job.ts'
import { Loop } from '../loop.ts'
import { catchUp, keyLogsOf } from '../watcher/catch-up.ts'
import type { Community } from '../watcher/communities.ts'
import { createEraser } from './eraser.ts'
import { review } from './indexing/stale-authors.ts'
import { createWriter } from './indexing/writer.ts'
import { Guests } from './intake/guests.ts'
import { Intake, type RefreshKeys } from './intake/intake.ts'
import { createVisitorReports, type ReportAsVisitor } from './intake/visitor-reports.ts'
import { dueObjects, stopWaiting } from './intake/waiting.ts'
import { Reader } from './reading/reader.ts'
import { Threads } from './reading/threads.ts'
import { handoverRoutes } from './routes/handover.ts'
import { memberRoutes } from './routes/members.ts'
import { readingRoutes } from './routes/public.ts'
import type { Changes } from './storage/changes.ts'
import { openStore, type Store } from './storage/store.ts'

/** A host's signed objects and guests' posts. It emits `posts` whenever they change. */
export interface Posts extends Job {
  readonly read: Reader
  readonly threads: Threads
  readonly changes: Changes
  readonly guests: Guests
  readonly reportAsVisitor: ReportAsVisitor
  readonly intake: Intake
  readonly store: Store
}

export interface PostsNeeds {
  readonly resolveKeys: (member: Did) => Promise<SigningKeys>
  readonly authenticate: Authenticate
}

const retryMs = 2000
const sweepMs = 60_000
/** A did:web document changes without telling anyone. */
const keyCheckMs = 600_000

export function createPosts(context: HostContext, { resolveKeys, authenticate }: PostsNeeds): Posts {
  const { log, now, events, communities, watcher } = context
  const store = openStore(context.db)
  const write = createWriter(context, store)

  const refreshKeys: RefreshKeys = async (member, used = []) => {
    let keys: SigningKeys
    try {
      keys = await resolveKeys(member)
      if (!used.every((key) => key in keys)) {
        await catchUp(watcher, keyLogsOf(member))
        keys = await resolveKeys(member)
      }
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
      log.debug({ member }, `cannot resolve a member: ${messageOf(error)}`)
      return error.kind !== 'unavailable'
    }
    if (store.authors.learnKeys(member, keys)) findingWork.wake()
    return true
  }
  const intake = new Intake(context, store, write, refreshKeys)

  const reviewing = new CommunityLoop(context, {
    name: 'posts',
    everyMs: sweepMs,
    run: (community, signal) => review(community, write, signal),
  })
  const retrying = new CommunityLoop(context, {
    name: 'waiting objects',
    everyMs: sweepMs,
    run: (community) => retryWaiting(store, intake, community, now()),
  })
  const wakeEach = (loop: CommunityLoop, ids: string): void => {
    for (const id of store.sql.values<number>(ids)) loop.wake(communities.findById(id)?.did ?? '')
  }
  const findingWork = new Loop({
    name: 'unsettled posts',
    log,
    everyMs: retryMs,
    run() {
      wakeEach(reviewing, 'SELECT DISTINCT community FROM authors WHERE stale > 0')
      wakeEach(retrying, 'SELECT DISTINCT community FROM waiting_objects')
    },
  })
  const checkingKeys = new Loop({
    name: 'signing keys',
    log,
    everyMs: keyCheckMs,
    async run(signal) {
      for (const member of store.authors.withKeys()) if (!signal.aborted) await refreshKeys(member)
    },
  })
  const loops = [createEraser(context, store, write), reviewing, retrying, findingWork, checkingKeys]

  const onLog = (contract: Did): void => {
    reviewing.wake(contract)
    findingWork.wake()
  }
  const onIdentity = (member: Did): void => {
    findingWork.wake()
    if (store.authors.keysOf(member) !== undefined) refreshKeys(member).catch(() => checkingKeys.wake())
  }
  const guests = new Guests(store, write, now)
  const [read, threads] = [new Reader(store), new Threads(store)]
  return {
    routes: readingRoutes(context, read, threads)
      .route('/', memberRoutes(context, read, intake, authenticate))
      .route('/', handoverRoutes(context, authenticate)),
    read,
    threads,
    changes: store.changes,
    guests,
    reportAsVisitor: createVisitorReports(context, store, guests),
    intake,
    store,
    start() {
      events.on('log', onLog).on('identity', onIdentity)
      for (const loop of loops) loop.start()
    },
    async stop() {
      events.off('log', onLog).off('identity', onIdentity)
      await Promise.all(loops.map((loop) => loop.stop()))
    },
  }
}

async function retryWaiting(store: Store, intake: Intake, community: Community, now: number): Promise<void> {
  const judged = await Promise.all(
    dueObjects(store, community, now).map(async ({ position, activity, source }) => {
      const [outcome] = await intake.receive(community, [activity], source)
      const isRefused = outcome?.state === 'refused' && outcome.problem.code !== 'rate_limited'
      return isRefused || store.objects.has(community, position) ? [position] : []
    }),
  )
  store.sql.transaction(() => {
    for (const position of judged.flat()) stopWaiting(store, community, position)
  })
}
