import { exportArchive } from '../../../member-client/social/exporting.ts'
import { moveToHost } from '../../../member-client/social/moving.ts'
import * as writing from '../../../member-client/social/writing.ts'
import { count } from '../../../protocol/community/describe-actions.ts'
import { writeArchive } from '../../../protocol/objects/archive.ts'
import { member } from '../client/member.ts'
import { asMember } from '../client/session.ts'
import { element } from '../elements.ts'
import { faultIn } from './explain.ts'
import type { FormHandler } from './handler.ts'
import { documentsOf, uploadsOf } from './pictures.ts'

export const socialForms = {
  async post(submission) {
    const { text } = submission
    const [images, documents] = [await uploadsOf(submission), await documentsOf(submission)]
    if (text('title') + text('text') === '' && images.length + documents.length === 0)
      throw faultIn('text', 'write something first')
    const content = { title: text('title'), warning: text('warning'), text: text('text'), images, documents }
    const { id } = await member().post({ ...content, parent: text('parent') })
    return text('parent') ? { show: { id: `post-${id}`, otherwise: `/posts/${id}/place` } } : { go: `/posts/${id}` }
  },

  async edit({ text }) {
    const changes = { title: text('title'), warning: text('warning'), text: text('text') }
    await asMember((self) => writing.editPost(self, text('post'), changes))
    return { go: `/posts/${text('post')}` }
  },

  async delete({ text }) {
    await asMember((self) => writing.deletePost(self, text('post')))
  },

  async like({ text }) {
    await asMember((self) => writing.likePost(self, text('post'), { undo: text('undo') !== '' }))
  },

  async report({ text }) {
    await asMember((self) => writing.reportPost(self, text('post'), text('reason')))
    return { say: 'The enforcers have your report.' }
  },

  async follow({ text }) {
    await asMember((self) => writing.follow(self, text('target'), { undo: text('undo') !== '' }))
  },

  async profile({ text }) {
    await asMember((self) => writing.setProfile(self, { name: text('name'), summary: text('summary') }))
    return { say: 'Saved.' }
  },

  async message({ text }) {
    await member().sendMessage({ to: text('to').match(/[^\s,]+/g) ?? [], text: text('text') })
  },

  async export() {
    const { archive, missing } = await asMember(exportArchive)
    const href = URL.createObjectURL(new Blob([...writeArchive(archive)], { type: 'application/jsonl' }))
    element('a', { href, download: 'fora-export.jsonl' }).click()
    const gaps = missing.objects.length + missing.images.length
    const saved = `Saved ${count(archive.objects.length, 'item')} and ${count(archive.images.size, 'picture')}.`
    return { say: gaps === 0 ? saved : `${saved} No host gave ${gaps} more that should exist.` }
  },

  async move() {
    await asMember((self) => moveToHost(self, location.origin))
    return { say: 'Done. Your other hosts now send your followers here.' }
  },
} satisfies Record<string, FormHandler>
