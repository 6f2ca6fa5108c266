import { existsSync } from 'node:fs'
import { deployContracts } from '../../../chain-client/deployment/deploy.ts'
import { generateMnemonic } from '../../../chain-client/transactions/account.ts'
import { writePrivateFile } from '../../../member-client/home/files.ts'
import { updateSettings } from '../../../member-client/home/settings.ts'
import { formatForaDid } from '../../../protocol/did.ts'
import { chainConfigs, openChain, openOwnAccount, ownAccountFile, requireSuitable } from '../../chains.ts'
import type { Session } from '../../session.ts'
import { table } from '../../terminal.ts'

export async function account(session: Session): Promise<void> {
  const chain = await openChain(session)
  const file = ownAccountFile(session)
  if (session.flags.account === undefined && !existsSync(file)) {
    writePrivateFile(file, `${await generateMnemonic()}\n`)
    session.tell(`Made an account. Its words are in ${file}: whoever has them can spend its tokens.`)
  }
  const sender = await openOwnAccount(session, chain)
  const balance = `${await sender.balance()}`
  const { address, denom } = sender
  const advice = balance === '0' ? ' Send it some tokens to pay for gas.' : ''
  session.print(
    { chain: chain.config.id, address, balance, denom },
    `${address} holds ${balance} ${denom} on ${chain.config.id}.${advice}`,
  )
}

export async function deploy(session: Session): Promise<void> {
  const chain = await openChain(session)
  const sender = await openOwnAccount(session, chain)
  await requireSuitable(session, sender)
  const { community, identity, registry: contract } = await deployContracts(sender)
  const registry = formatForaDid({ chain: chain.config.id, contract })
  updateSettings(session.home, { registry, chains: await chainConfigs(session) })
  session.print(
    { chain: chain.config.id, community, identity, registry },
    table([
      ['Community contract', `code ${community.codeId}, checksum ${community.checksum}`],
      ['Identity contract', `code ${identity.codeId}, checksum ${identity.checksum}`],
      ['Identity registry', registry],
    ]),
  )
}
