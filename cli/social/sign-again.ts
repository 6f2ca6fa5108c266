import { readCompromised, vouchFor } from '../../member-client/social/importing.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { SignedObject } from '../../protocol/objects/signed-object.ts'
import { subjectOf } from '../../protocol/objects/visibility.ts'
import { type Session, UsageError } from '../session.ts'
import { table } from '../terminal.ts'
import { printImported } from './archive.ts'
import { dateOf, shortId } from './describe.ts'
import { openParticipant } from './open.ts'

interface Flags {
  readonly all?: boolean
  readonly except?: string[]
}

const advice = 'A thief can choose any date, so go by the content. Then: fora sign-again --all --except <id>'

export async function signAgain(session: Session, ids: readonly string[], { all, except = [] }: Flags): Promise<void> {
  if (all ? ids.length > 0 : except.length > 0) throw new UsageError('Give ids, or --all with any --except.')
  const member = await openParticipant(session)
  const hidden = await readCompromised(member)
  const named = (all ? except : ids).map((start) => {
    const [object, other] = hidden.filter(({ id }) => id.startsWith(start.trim()))
    if (object !== undefined && other === undefined) return object
    throw new ForaError('notFound', 'unknown_object', `${quoted(start)} does not name exactly one object of the list.`)
  })
  if (all || ids.length > 0) {
    return printImported(session, await vouchFor(member, all ? hidden.filter((each) => !named.includes(each)) : named))
  }
  const items = hidden.map(({ id, published, statement }) => ({ id, published, ...statement }))
  const rows = hidden.map((each) => [shortId(each.id), dateOf(each.published), each.statement.kind, gist(each)])
  session.print({ items }, rows.length === 0 ? 'Nothing of yours is hidden for its key.' : `${table(rows)}\n${advice}`)

  function gist(object: SignedObject): string {
    const { statement } = object
    const view = member.community.view()
    if ('text' in statement) return `${statement.title ?? ''} ${statement.text}`.slice(0, 200)
    if (statement.kind === 'message') return `to ${statement.to.map((did) => view.nameOf(did)).join(', ')}`
    if (statement.kind === 'move') return statement.target
    if (statement.kind === 'profile') return `${statement.name ?? ''} ${statement.summary ?? ''}`.slice(0, 200)
    return `${'undo' in statement ? 'undo ' : ''}${shortId(view.nameOf(subjectOf(object)))}`
  }
}
