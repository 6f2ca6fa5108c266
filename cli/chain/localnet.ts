import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { LocalChain } from '../../localnet/local-chain.ts'
import { writePrivateFile } from '../../member-client/home/files.ts'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { type Session, UsageError } from '../session.ts'
import { table } from '../terminal.ts'

interface LocalnetFlags {
  readonly chain?: 'embedded' | 'wasmd'
  readonly validators?: number
  readonly ibc?: boolean
  readonly dir?: string
  readonly port?: number
}

const maxValidators = 16
/** The others are left to tests and to the relayer. */
const accountsShown = 4

export async function localnet(session: Session, flags: LocalnetFlags): Promise<void> {
  const interrupted = session.io.interrupted()
  checkFlags(flags)
  const known = readSettings(session.home).chains
  const dir = flags.dir === undefined ? mkdtempSync(join(tmpdir(), 'fora-localnet-')) : session.path(flags.dir)
  if (flags.dir === undefined) session.defer(() => rmSync(dir, { recursive: true, force: true }))
  const running = await start(session, { ...flags, dir })

  const configs = running.map(({ config }) => config)
  updateSettings(session.home, {
    chains: [...configs, ...known.filter(({ id }) => configs.every((own) => own.id !== id))],
  })
  const chains = running.map((chain) => ({ ...chain.config, ...writeFiles(chain, dir) }))
  const describe = ({ id, nodes, checkpoint, chainFile, accounts }: (typeof chains)[number]): string =>
    table([
      ['Chain', id],
      ['Nodes', nodes.join(' ')],
      ['Checkpoint', checkpoint ?? 'none: the embedded chain gives no proofs, gas figures or IBC'],
      ['--chain-file', chainFile],
      ...accounts.map((file) => ['--account', file]),
    ])
  session.print({ rpc: configs[0]?.nodes[0], chains }, [...chains.map(describe), 'Ctrl-C stops it.'].join('\n\n'))
  await interrupted
}

function checkFlags({ chain, validators, ibc, port = 0 }: LocalnetFlags): void {
  if (chain === 'embedded' && (ibc || validators !== undefined)) {
    throw new UsageError('The embedded chain has no validators and no IBC. Use --chain wasmd.')
  }
  if (validators !== undefined && (validators < 1 || validators > maxValidators)) {
    throw new UsageError(`--validators: expected 1 to ${maxValidators}, got ${validators}.`)
  }
  if (port > 65_534) throw new UsageError(`--port: expected 0 to 65534, got ${port}.`)
}

/** The communities' chain comes first. */
async function start(session: Session, { chain, ibc, validators, dir, port }: LocalnetFlags): Promise<LocalChain[]> {
  const options = { dir, port, validators, progress: (message: string): void => session.tell(message) }
  if (ibc) {
    const linked = await (await import('../../localnet/ibc/start.ts')).startLinkedChains(options)
    session.defer(linked.stop)
    return [linked.communities, linked.registries]
  }
  const started =
    chain === 'wasmd' || validators !== undefined
      ? await (await import('../../localnet/wasmd/start.ts')).startWasmd(options)
      : await (await import('../../localnet/embedded/start.ts')).startEmbeddedChain({ dir, port })
  session.defer(started.stop)
  return [started]
}

/** What other homes and hosts need: the chain's settings, and funded accounts. */
function writeFiles({ config, mnemonics }: LocalChain, dir: string): { chainFile: string; accounts: string[] } {
  const write = (name: string, content: string): string => {
    const file = join(dir, `${config.id}.${name}`)
    writePrivateFile(file, `${content}\n`)
    return file
  }
  return {
    chainFile: write('json', JSON.stringify(config, null, 2)),
    accounts: mnemonics.slice(0, accountsShown).map((words, index) => write(`account-${index + 1}.txt`, words)),
  }
}
