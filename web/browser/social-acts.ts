import { exportArchive } from '../../member-client/social/exporting.ts'
import { sendMessage } from '../../member-client/social/messages.ts'
import { moveToHost } from '../../member-client/social/moving.ts'
import * as writing from '../../member-client/social/writing.ts'
import { count } from '../../protocol/community/describe-actions.ts'
import { writeArchive } from '../../protocol/objects/archive.ts'
import type { Act } from './act.ts'
import { element } from './elements.ts'
import { faultIn } from './explain.ts'
import { uploadsOf } from './pictures.ts'
import { participant } from './session.ts'

export const socialActs = {
  async post(submission) {
    const { text } = submission
    const images = await uploadsOf(submission)
    if (text('title') + text('text') === '' && images.length === 0) throw faultIn('text', 'write something first')
    const content = {
      title: text('title'),
      warning: text('warning'),
      text: text('text'),
      images: images.length > 0 ? images : undefined,
    }
    const { id } = await writing.post(await participant(), content, text('parent') || undefined)
    return text('parent') ? { show: { id: `post-${id}`, otherwise: `/posts/${id}` } } : { go: `/posts/${id}` }
  },

  async edit({ text }) {
    await writing.editPost(await participant(), text('post'), {
      title: text('title'),
      warning: text('warning'),
      text: text('text'),
    })
    return { go: `/posts/${text('post')}` }
  },

  async delete({ text }) {
    await writing.deletePost(await participant(), text('post'))
  },

  async like({ text }) {
    await writing.likePost(await participant(), text('post'), { undo: text('undo') !== '' })
  },

  async report({ text }) {
    await writing.reportPost(await participant(), text('post'), text('reason'))
    return { say: 'The enforcers have your report.' }
  },

  async follow({ text }) {
    await writing.follow(await participant(), text('target'), { undo: text('undo') !== '' })
  },

  async profile({ text }) {
    await writing.setProfile(await participant(), { name: text('name'), summary: text('summary') })
    return { say: 'Saved.' }
  },

  async message({ text }) {
    await sendMessage(
      await participant(),
      text('to')
        .split(/[\s,]+/)
        .filter(Boolean),
      text('text'),
    )
  },

  async export() {
    const { archive, missing } = await exportArchive(await participant())
    const href = URL.createObjectURL(new Blob([...writeArchive(archive)], { type: 'application/jsonl' }))
    element('a', { href, download: 'fora-export.jsonl' }).click()
    const gaps = missing.objects.length + missing.images.length
    const saved = `Saved ${count(archive.objects.length, 'item')} and ${count(archive.images.size, 'picture')}.`
    return { say: gaps === 0 ? saved : `${saved} No host gave ${gaps} more that should exist.` }
  },

  async move() {
    await moveToHost(await participant(), location.origin)
    return { say: 'Done. Your other hosts now send your followers here.' }
  },
} satisfies Record<string, Act>
