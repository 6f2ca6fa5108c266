import * as z from 'zod'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import {
  type LightBlock,
  type SignedHeader,
  signedHeaderSchema,
  type Validator,
  validatorSchema,
} from './light-block.ts'
import { misbehaviour, parseAnswer } from './misbehaviour.ts'

/** One node's JSON-RPC. Nothing that it answers is believed. */
export interface Rpc {
  readonly name: string
  call(method: string, params: Record<string, unknown>): Promise<unknown>
}

const perPage = 100

const commitSchema = z.object({ signed_header: signedHeaderSchema })
const validatorsSchema = z.object({
  validators: z.array(validatorSchema).min(1).max(perPage),
  total: z.coerce.number().max(limits.validators.value),
})

/** Without a height: the one that the node calls its latest. */
export async function fetchHeader(node: Rpc, height?: number): Promise<SignedHeader> {
  const answer = await node.call('commit', height === undefined ? {} : { height: `${height}` })
  const { signed_header: signed } = parseAnswer(commitSchema, answer, 'A header')
  if (height !== undefined && signed.header.height !== `${height}`) {
    throw misbehaviour('forged_header', `Header ${signed.header.height} was passed off as header ${height}.`)
  }
  return signed
}

/** Adds a header's validators, which are those of a known block if their hash is the same. */
export async function withValidators(node: Rpc, signed: SignedHeader, known?: LightBlock): Promise<LightBlock> {
  const { height, validators_hash: hash } = signed.header
  if (known?.header.validators_hash === hash) return { ...signed, validators: known.validators }
  const validators: Validator[] = []
  for (let page = 1; ; page++) {
    const answer = await node.call('validators', { height, page: `${page}`, per_page: `${perPage}` })
    refuseOtherKeys(answer)
    const { validators: more, total } = parseAnswer(validatorsSchema, answer, 'A validator set')
    validators.push(...more)
    if (page * perPage >= total) return { ...signed, validators }
  }
}

const keyTypesSchema = z.object({ validators: z.array(z.object({ pub_key: z.object({ type: z.string() }) })) })

/** CometBFT 1.x allows other kinds, such as BLS. A node that names one is not caught lying. */
function refuseOtherKeys(answer: unknown): void {
  const types = keyTypesSchema.safeParse(answer).data?.validators.map(({ pub_key }) => pub_key.type)
  const other = types?.find((type) => !/^tendermint\/PubKey(Ed25519|Secp256k1)$/.test(type))
  if (other === undefined) return
  const message = `The node lists a validator's key of the type ${quoted(other)}, whose signatures Fora cannot check.`
  throw new ForaError('unavailable', 'other_validator_keys', message)
}
