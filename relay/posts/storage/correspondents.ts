import type { Did } from '../../../protocol/did.ts'
import type { Sql } from '../../database/statements.ts'
import type { Community } from '../../watcher/communities.ts'

/** A member of another community. */
export interface Correspondent {
  readonly did: Did
  /** Their Person, on one of that community's hosts. */
  readonly actor: string
  /** `sam.orchard@other.example` */
  readonly address: string
  /** 1 if the member has never seen that address: its server only claims the DID. */
  readonly guessed?: number
}

/** Any server can claim a DID, so each member has a list of their own, which only their own choice changes. */
export class Correspondents {
  readonly #sql: Sql
  readonly #key: readonly [number, Did]

  constructor(sql: Sql, community: Community, member: Did) {
    this.#sql = sql
    this.#key = [community.id, member]
  }

  get(did: Did): Correspondent | undefined {
    return this.#sql.get(
      'SELECT did, actor, address, guessed FROM correspondents WHERE community = ? AND member = ? AND did = ?',
      ...this.#key,
      did,
    )
  }

  /** For one whom the member has looked up. */
  choose({ did, actor, address, guessed = 0 }: Correspondent): void {
    this.#sql.run('REPLACE INTO correspondents VALUES (?, ?, ?, ?, ?, ?)', ...this.#key, did, actor, address, guessed)
  }

  /** For one who has written to the member. */
  meet(correspondent: Correspondent): void {
    if (this.get(correspondent.did) === undefined) this.choose(correspondent)
  }
}
