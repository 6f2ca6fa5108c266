import type { DocumentUpload, Upload } from '../../../member-client/social/writing.ts'
import { ForaError, messageOf, quoted } from '../../../protocol/errors.ts'
import { excerpt } from '../../../protocol/excerpt.ts'
import { limits } from '../../../protocol/limits.ts'
import { identifyDocument, identifyImage } from '../../../protocol/objects/images.ts'
import { element } from '../elements.ts'
import { faultIn } from './explain.ts'
import type { Submission } from './handler.ts'

const longestSide = 2560

/** Asks for a description of each chosen picture. */
export function describePictures(panel: HTMLElement): void {
  const input = panel.closest('form')?.elements.namedItem('images') as HTMLInputElement
  const show = (): void => {
    for (const old of panel.querySelectorAll('img')) URL.revokeObjectURL(old.src)
    const rows = [...(input.files ?? [])].map((file) =>
      element(
        'div',
        { class: 'described' },
        element('img', { class: 'thumb', src: URL.createObjectURL(file), alt: '' }),
        element(
          'label',
          { class: 'field' },
          element('span', {}, `Describe ${file.name}`),
          element('input', { name: 'alt', required: '', maxlength: `${limits.noteLength.value}` }),
          element('small', {}, 'For those who cannot see it.'),
        ),
      ),
    )
    panel.replaceChildren(...rows)
  }
  input.addEventListener('change', show)
  show()
}

export async function uploadsOf({ data }: Submission): Promise<Upload[]> {
  const files = (data.getAll('images') as File[]).filter(({ name }) => name !== '')
  if (files.length > limits.postImages.value) throw faultIn('images', `choose at most ${limits.postImages.value}`)
  const descriptions = data.getAll('alt') as string[]
  return Promise.all(
    files.map(async (file, index) => ({ bytes: await bytesOf(file), alt: descriptions[index]?.trim() ?? '' })),
  )
}

export async function documentsOf({ data }: Submission): Promise<DocumentUpload[]> {
  const [files = [], pictures = []] = ['documents', 'images'].map((field) =>
    (data.getAll(field) as File[]).filter(({ name }) => name !== ''),
  )
  if (files.length > 0 && files.length + pictures.length > limits.postImages.value) {
    throw faultIn('documents', `choose at most ${limits.postImages.value} files, pictures included`)
  }
  const read = async (file: File): Promise<DocumentUpload> => {
    const bytes = new Uint8Array(await file.arrayBuffer())
    try {
      identifyDocument(bytes)
    } catch (error) {
      throw faultIn('documents', `${quoted(file.name)}. ${messageOf(error)}`)
    }
    return { bytes, name: excerpt(file.name, limits.titleLength.value / 2 - 1) }
  }
  return Promise.all(files.map(read))
}

async function bytesOf(file: File): Promise<Uint8Array> {
  try {
    const start = new Uint8Array(await file.slice(0, 16).arrayBuffer())
    const picture = identifyImage(start).mediaType === 'image/jpeg' ? await redrawn(file) : file
    const bytes = new Uint8Array(await picture.arrayBuffer())
    identifyImage(bytes)
    return bytes
  } catch (error) {
    throw faultIn(
      'images',
      `${quoted(file.name)}. ${error instanceof ForaError ? error.message : 'It is damaged, or cannot be read.'}`,
    )
  }
}

/** A camera's file is huge. */
async function redrawn(file: File): Promise<Blob> {
  const bitmap = await createImageBitmap(file)
  const scale = Math.min(1, longestSide / Math.max(bitmap.width, bitmap.height))
  const canvas = new OffscreenCanvas(Math.ceil(bitmap.width * scale), Math.ceil(bitmap.height * scale))
  canvas.getContext('2d')?.drawImage(bitmap, 0, 0, canvas.width, canvas.height)
  return canvas.convertToBlob({ type: 'image/jpeg', quality: 0.88 })
}
