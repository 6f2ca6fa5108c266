import type { Choice, Measure, Office } from '../../../contracts-abi/community.ts'
import { upgradeThroughHosts } from '../../../member-client/upgrade.ts'
import { wholeNumber } from '../../../protocol/community/input.ts'
import { upgradeProposal } from '../../../protocol/community/upgrade.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { member } from '../client/member.ts'
import { send } from '../client/send.ts'
import { access, withView } from '../client/session.ts'
import { walletSigner } from '../client/wallet.ts'
import { pageInfo } from '../page-info.ts'
import { faultIn } from './explain.ts'
import type { FormHandler } from './handler.ts'
import { actionsOf } from './proposal-form.ts'

export const governanceForms = {
  async vote({ text }) {
    const wallet = text('wallet') ? await walletSigner() : undefined
    try {
      await member(wallet, text('hash') || undefined).vote(Number(text('proposal')), text('choice') as Choice)
    } catch (error) {
      if (wallet === undefined || !(error instanceof ForaError) || error.code !== 'wrong_key') throw error
      throw faultIn('wallet', 'this wallet may not vote for you yet. Add it on your account page')
    }
    return {
      say: `You ${text('choice') === 'abstain' ? 'abstained' : `voted ${text('choice')}`}. Your vote is counted.`,
    }
  },

  async propose(submission) {
    const actions = await withView((view) => actionsOf(submission, view))
    const { proposal } = await member().propose({
      title: submission.text('title'),
      text: submission.text('text'),
      actions,
    })
    return { go: `/proposals/${proposal}` }
  },

  async withdraw({ text }) {
    await member().withdraw(Number(text('proposal')))
  },

  async upgrade() {
    const actions = [await upgradeThroughHosts(access.hosts, pageInfo.community)]
    return { go: `/proposals/${(await member().propose({ ...upgradeProposal, actions })).proposal}` }
  },

  /** An officer's measure: the field `measure` names it, and the others are its own. */
  async support({ data, text }) {
    const { measure, power, ...fields } = Object.fromEntries([...data.keys()].map((name) => [name, text(name)]))
    const votes = wholeNumber.optional().safeParse(power)
    if (!votes.success) throw faultIn('power', 'expected a whole number')
    await send({ support: { [`${measure}`]: { ...fields, power: votes.data } } as Measure })
    return { say: 'Recorded. If it takes more officers, it now waits in their queue.' }
  },

  /** Another officer's measure, as the page shows it. */
  async agree({ text }) {
    await send({ support: JSON.parse(text('measure')) })
    return { say: 'Recorded.' }
  },

  async resign({ text }) {
    await send({ resign: { office: text('office') as Office } })
  },

  async leave() {
    await member().leave()
    return { go: '' }
  },
} satisfies Record<string, FormHandler>
