import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SigningCosmWasmClient } from '@cosmjs/cosmwasm'
import { DirectSecp256k1HdWallet } from '@cosmjs/proto-signing'
import { GasPrice } from '@cosmjs/stargate'
import { TxRaw } from 'cosmjs-types/cosmos/tx/v1beta1/tx'
import { expect, it, onTestFinished, vi } from 'vitest'
import { readCode } from '../../contracts-abi/code.ts'
import { fundedAddresses } from './accounts.ts'
import { startEmbeddedChain } from './start.ts'

const [sender, other] = fundedAddresses
const fee = { amount: [{ denom: 'stake', amount: '100000' }], gas: '1000000' }

async function connect(dir?: string) {
  const chain = await startEmbeddedChain({ dir })
  onTestFinished(chain.stop)
  const wallet = await DirectSecp256k1HdWallet.fromMnemonic(chain.mnemonics[0], { prefix: chain.config.addressPrefix })
  const options = { gasPrice: GasPrice.fromString(chain.config.gasPrice), broadcastPollIntervalMs: 10 }
  // After a restart, the first request may find the old connection.
  const client = await vi.waitFor(
    () => SigningCosmWasmClient.connectWithSigner(chain.config.nodes[0], wallet, options),
    10_000,
  )
  return { chain, client }
}

const payment = (amount: string) => ({
  typeUrl: '/cosmos.bank.v1beta1.MsgSend',
  value: { fromAddress: sender, toAddress: other, amount: [{ denom: 'stake', amount }] },
})

it("runs a real contract for CosmJS's own client, and has it again after a restart", async () => {
  const dir = mkdtempSync(join(tmpdir(), 'fora-embedded-'))
  onTestFinished(() => rmSync(dir, { recursive: true }))
  const { chain, client } = await connect(dir)
  const { codeId } = await client.upload(sender, readCode('identity'), 'auto')
  const { contractAddress } = await client.instantiate(sender, codeId, {}, 'registry', 'auto')
  chain.advanceTime(86_400)
  const before = await client.queryContractSmart(contractAddress, { log: { after: 0 } })
  await chain.stop()
  const after = await (await connect(dir)).client.queryContractSmart(contractAddress, { log: { after: 0 } })
  expect(before.time).toBeGreaterThan(JSON.parse(before.entries[0]).time + 86_399)
  expect(after.head).toEqual(before.head)
  expect(after.time).toBeGreaterThanOrEqual(before.time)
})

it('checks signatures and sequences, and rolls a failed transaction back', async () => {
  const { client } = await connect()
  const balance = async () => (await client.getBalance(other, 'stake')).amount
  const before = await balance()
  const [signed, twin] = [
    await client.sign(sender, [payment('1')], fee, ''),
    await client.sign(sender, [payment('2')], fee, ''),
  ]
  await expect(client.broadcastTx(TxRaw.encode({ ...signed, bodyBytes: twin.bodyBytes }).finish())).rejects.toThrow(
    /signature/,
  )

  const failed = await client.signAndBroadcast(sender, [payment('1'), payment(`${10n ** 20n}`)], fee)
  expect(failed.code).not.toBe(0)
  await expect(client.broadcastTx(TxRaw.encode(twin).finish(), 1000, 10)).rejects.toThrow(/sequence/)
  expect(await balance()).toBe(before)
})
