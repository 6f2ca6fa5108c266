import { isNode, LineCounter, parseDocument, type Tags } from 'yaml'
import type { z } from 'zod'
import { messageOf } from '../../protocol/errors.ts'
import { badFile, readTextFile } from './text-file.ts'

/** What pasting leaves in a line, for which the parser's own message gives no clue. */
const slips: readonly (readonly [RegExp, string])[] = [
  [/^\s*```/, 'this is a Markdown fence. Remove it, and the one at the end.'],
  [/^\s*\/[/*]/, 'comments start with #, not with a slash.'],
  [/\u00a0/, 'it has a no-break space. Type an ordinary one.'],
]

const withoutNumbers = (tags: Tags): Tags =>
  tags.filter((tag) => typeof tag === 'string' || !/:(int|float)$/.test(tag.tag))

/**
 * Reads a YAML or JSON file into a schema's type. An error names the line and the field.
 * With `numbersAsText` the schema gets numbers as they were written, so that the handle `007` does not become `7`.
 */
export function readDataFile<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
  { numbersAsText = false } = {},
): z.output<Schema> {
  const text = readTextFile(file)
  const lineCounter = new LineCounter()
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    customTags: numbersAsText ? withoutNumbers : null,
  })
  const [syntaxError] = document.errors
  if (syntaxError !== undefined) {
    const { line } = lineCounter.linePos(syntaxError.pos[0])
    const slip = slips.find(([pattern]) => pattern.test(text.split('\n')[line - 1] ?? ''))
    throw badFile(file, line, slip?.[1] ?? `${syntaxError.message}.`)
  }
  if (document.contents === null) throw badFile(file, undefined, 'it is empty.')
  let data: unknown
  try {
    data = document.toJS()
  } catch (error) {
    throw badFile(file, undefined, `${messageOf(error)}.`)
  }
  const result = schema.safeParse(data)
  if (result.success) return result.data

  const issue = result.error.issues[0] as z.core.$ZodIssue
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path
  // A missing field has no line of its own, so point at the nearest thing around it.
  const nearest = path.map((_, cut) => document.getIn(path.slice(0, path.length - cut), true)).find(isNode)
  const offset = nearest?.range?.[0]
  throw badFile(file, offset === undefined ? undefined : lineCounter.linePos(offset).line, describeIssue(issue))
}

export function describeIssue({ path, message }: z.core.$ZodIssue): string {
  const field = path.map((step) => (typeof step === 'number' ? `[${step + 1}]` : `.${String(step)}`)).join('')
  return `${field === '' ? '' : `${field.replace(/^\./, '')}: `}${message.replace(/\.$/, '')}.`
}
