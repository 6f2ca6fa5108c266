import { markPost } from '../../../member-client/social/writing.ts'
import { ForaError } from '../../../protocol/errors.ts'
import type { Mark } from '../../../protocol/objects/statements.ts'
import { asMember } from '../client/session.ts'
import { governanceForms } from './governance.ts'
import type { FormHandler } from './handler.ts'

export const moderationForms = {
  async mark({ text }) {
    await asMember((self) => markPost(self, text('post'), text('mark') as Mark, { undo: text('undo') !== '' }))
  },

  async removePost(submission) {
    const [post, erases] = [submission.text('target'), submission.data.has('erase')]
    submission.data.delete('erase')
    const removed = await governanceForms.support(submission)
    if (!erases) return removed
    try {
      await asMember((self) => markPost(self, post, 'erase'))
      return { say: 'Removed, and erased.' }
    } catch (error) {
      if (!(error instanceof ForaError && error.code === 'not_removed')) throw error
      return { say: 'It waits for more enforcers. Once they agree, erase it from the post’s own page.' }
    }
  },
} satisfies Record<string, FormHandler>
