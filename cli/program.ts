import { Command, CommanderError } from 'commander'
import manifest from '../package.json' with { type: 'json' }
import { ForaError } from '../protocol/errors.ts'
import { chainCommands } from './chain/commands.ts'
import { demoCommands } from './demo/commands.ts'
import { federationCommands } from './federation/commands.ts'
import { foundingCommands, membershipCommands, votingCommands } from './governance/commands.ts'
import { identityCommands } from './identity/commands.ts'
import { repeat } from './input/arguments.ts'
import { operatingCommands } from './operate/commands.ts'
import { type Commands, Session, UsageError } from './session.ts'
import { exitCommands, postingCommands } from './social/commands.ts'
import type { Io } from './terminal.ts'

const groups: readonly (readonly [heading: string, commands: Commands])[] = [
  ['Trying it', demoCommands],
  ['Posts and messages', postingCommands],
  ['Proposals and history', votingCommands],
  ['Members and officers', membershipCommands],
  ['Identities', identityCommands],
  ['Taking your things with you', exitCommands],
  ['Founding', foundingCommands],
  ['Running a host', operatingCommands],
  ['Chains and proofs', chainCommands],
  ['The fediverse', federationCommands],
]

export function createProgram(io: Io): { program: Command; session: Session } {
  const program = new Command('fora')
    .description('Fediverse communities that their members own.')
    .version(manifest.version, '--version', "print Fora's version")
    .option('--as <name>', 'the identity to act as')
    .option('--for <did>', 'act for a DID that this identity controls', (did) => did.trim())
    .option('--community <did>', 'a community other than the current one', (did) => did.trim())
    .option('--host <url>', 'a host to use; may be repeated', repeat)
    .option('--rpc <url>', "a chain's node to use; may be repeated", repeat)
    .option('--chain-file <file>', "a chain's settings, or its chain.json from the chain registry")
    .option('--checkpoint <height:hash>', 'a block that you trust, from which everything is proved; or first-use')
    .option('--account <file>', 'the mnemonic of an account that pays for gas')
    .option('--json', 'print the result as JSON')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: (text) => io.stdout.write(text), writeErr: (text) => io.stderr.write(text) })
    .exitOverride()
  const session = new Session(io, program)
  for (const [heading, commands] of groups) commands(program.commandsGroup(`${heading}:`), session)
  return { program, session }
}

/** Runs `fora` and returns its exit status: 0, 1 for a refusal or failure, 2 for a wrong call. */
export async function runFora(args: readonly string[], io: Io): Promise<number> {
  const { program, session } = createProgram(io)
  try {
    await program.parseAsync(args, { from: 'user' })
    return 0
  } catch (error) {
    return report(error, session)
  } finally {
    await session.close()
  }
}

function report(error: unknown, session: Session): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2
  if (!(error instanceof Error)) throw error
  // A system call's message names its cause; anything else unforeseen is our fault, and its trace helps to report it.
  const foreseen = error instanceof ForaError || error instanceof UsageError || 'syscall' in error
  session.tell(`error: ${foreseen ? error.message : error.stack}`)
  if (session.flags.json) {
    session.print({ error: { code: error instanceof ForaError ? error.code : 'failed', message: error.message } }, '')
  }
  return error instanceof UsageError ? 2 : 1
}
