import { setTimeout } from 'node:timers/promises'
import { LRUCache } from 'lru-cache'
import type { Did } from '../../../protocol/did.ts'
import { ForaError, messageOf } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import { minute } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import { createRateLimit, type RateLimit } from '../../http/rate-limit.ts'
import { Loop } from '../../loop.ts'
import type { Posts } from '../../posts/posts.ts'
import { referencesIn } from '../../posts/reading/markdown.ts'
import type { Community } from '../../watcher/communities.ts'
import { isBlocked } from '../peers/blocks.ts'
import { mayPass } from '../peers/failures.ts'
import type { Peers } from '../peers/peers.ts'

/** Sends a post to an account that was found only after the post had gone out. */
export type TellLate = (community: Community, post: PostId, actor: string) => void

interface Row {
  readonly community: Did
  readonly post: PostId
  readonly name: string
  readonly news: number
  readonly attempts: number
}

const atOnce = 16
/** The waits triple from a second, and so add up to about three days. */
const attemptsAtMost = 12

/** Finds the outside accounts that members mention, and remembers to whom each post was sent. */
export class Mentions {
  readonly #context: HostContext
  readonly #posts: Posts
  readonly #peers: Peers
  readonly #tellLate: TellLate
  readonly #perMember: RateLimit
  /** True once a name is settled, found or not. */
  readonly #lookUps: LRUCache<string, Promise<boolean>> = new LRUCache({ max: 5000, ttl: minute * 1000 })
  readonly #loop: Loop

  constructor(context: HostContext, posts: Posts, peers: Peers, tellLate: TellLate) {
    this.#context = context
    this.#posts = posts
    this.#peers = peers
    this.#tellLate = tellLate
    this.#perMember = createRateLimit(limits.accountLookUps, minute, context.now)
    this.#loop = new Loop({ name: 'mentions', log: context.log, everyMs: 1000, run: () => this.#retry() })
  }

  /** Waits a little, so that a post's first copies have their mentions. A slow server delays nothing for long. */
  async prepare(community: Community, ids: readonly PostId[]): Promise<void> {
    const lookUps = ids.flatMap((id) => {
      const content = this.#posts.read.find(community, id)?.content
      return content
        ? this.#unknownIn(community, content.text).map((name) => this.#lookUp(name, content.author.id))
        : []
    })
    if (lookUps.length === 0) return
    await Promise.race([Promise.all(lookUps), setTimeout(limits.mentionMs.value, undefined, { ref: false })])
  }

  /** Keeps looking for those that a text mentions and that are not found yet. */
  keepLooking(community: Community, post: PostId, text: string, news: boolean): void {
    for (const name of this.#unknownIn(community, text)) {
      const row = [community.did, post, name, Number(news), this.#context.now()]
      this.#posts.store.sql.run('INSERT OR IGNORE INTO mention_lookups VALUES (?, ?, ?, ?, 0, ?)', ...row)
    }
  }

  /** Gives those among them to whom the post had not been sent before. */
  addRecipients(community: Community, post: PostId, actors: readonly string[]): string[] {
    const insert = 'INSERT OR IGNORE INTO post_recipients VALUES (?, ?, ?)'
    return actors.filter((actor) => this.#posts.store.sql.run(insert, community.id, post, actor) > 0)
  }

  recipientsOf(community: Community, post: PostId): string[] {
    return this.#posts.store.sql.values(
      'SELECT actor FROM post_recipients WHERE community = ? AND post = ?',
      community.id,
      post,
    )
  }

  start(): void {
    this.#loop.start()
  }

  stop(): Promise<void> {
    return this.#loop.stop()
  }

  #unknownIn(community: Community, text: string): string[] {
    return referencesIn(text).accounts.filter(
      (name) => !this.#posts.store.accounts.actorOf(name) && !isBlocked(community, `https://${name.split('@')[1]}`),
    )
  }

  #lookUp(name: string, member: Did): Promise<boolean> {
    const find = async (): Promise<boolean> => {
      try {
        this.#perMember(member)
        this.#posts.store.accounts.learn(name, (await this.#peers.lookUp(name)).id)
        return true
      } catch (error) {
        if (error instanceof ForaError && !mayPass(error)) return true
        // Also for a database that was closed meanwhile.
        this.#context.log.debug({ name }, `cannot find a mentioned account: ${messageOf(error)}`)
        queueMicrotask(() => this.#lookUps.delete(name))
        return false
      }
    }
    if (!this.#lookUps.has(name)) this.#lookUps.set(name, find())
    return this.#lookUps.get(name) as Promise<boolean>
  }

  async #retry(): Promise<void> {
    const text = 'SELECT * FROM mention_lookups WHERE due <= ? ORDER BY due LIMIT ?'
    const rows = this.#posts.store.sql.all<Row>(text, this.#context.now(), atOnce)
    await Promise.all(rows.map((row) => this.#attempt(row)))
    if (rows.length === atOnce) this.#loop.wake()
  }

  async #attempt({ community: did, post, name, news, attempts }: Row): Promise<void> {
    const { sql, accounts } = this.#posts.store
    const community = this.#context.communities.find(did)
    const content = community && this.#posts.read.find(community, post)?.content
    const isWanted = community && content && this.#unknownIn(community, content.text).includes(name)
    const isSettled = isWanted ? await this.#lookUp(name, content.author.id) : community !== undefined
    const [thisRow, ...key] = ['WHERE community = ? AND post = ? AND name = ?', did, post, name]
    sql.transaction(() => {
      if (!isSettled && attempts < attemptsAtMost) {
        const due = this.#context.now() + 1000 * 3 ** attempts
        sql.run(`UPDATE mention_lookups SET attempts = attempts + 1, due = ? ${thisRow}`, due, ...key)
        return
      }
      sql.run(`DELETE FROM mention_lookups ${thisRow}`, ...key)
      const actor = accounts.actorOf(name)
      if (community && actor && news) this.#tellLate(community, post, actor)
    })
  }
}
