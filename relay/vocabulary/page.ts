import { escapeUTF8 } from 'entities'
import { exampleOf } from '../../contexts/example.ts'
import { iriOf, type Term } from '../../contexts/term.ts'
import {
  context2Path,
  contextPath,
  foraContext,
  foraContext2,
  foraNamespace,
  vocabularyPath,
} from '../../contexts/urls.ts'
import { vocabulary, vocabularyComment, vocabularyTitle } from '../../contexts/vocabulary.ts'

export const style: string = `
:root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
body { max-width: 48rem; margin: 2rem auto; padding: 0 1rem }
h3, section p { margin: .25rem 0 }
section { margin: 1.5rem 0 }
code, pre { overflow-wrap: anywhere; white-space: pre-wrap }
pre { margin: .5rem 0; padding: .5rem .75rem; background: #8882 }
`

const kinds: Readonly<Record<Term['range'], string>> = {
  class: 'A class',
  link: 'A link',
  node: 'An object or a word',
  text: 'Text',
  integer: 'An integer',
  share: 'A whole percentage, or a fraction as text',
  boolean: 'True or false',
  time: 'A date and time',
}

const containers: Readonly<Record<string, string>> = { '@set': ', any number', '@list': ', any number, in order' }

/** The anchor of one of Fora's own terms is its IRI's fragment. */
function section(term: Term): string {
  const iri = iriOf(term)
  const anchor = iri.startsWith(foraNamespace) ? iri.slice(foraNamespace.length) : term.name
  const place = term.within === undefined ? '' : `, only inside <code>${term.within}</code>`
  return `<section id="${anchor}">
<h3><a href="#${anchor}">${term.name}</a></h3>
<p>${escapeUTF8(term.comment).replace(/`([^`]+)`/g, '<code>$1</code>')}</p>
<p>${kinds[term.range]}${containers[term.container ?? ''] ?? ''}${place}. <code>${iri}</code></p>
<details><summary>Example</summary><pre>${escapeUTF8(JSON.stringify(exampleOf(term), null, 2))}</pre></details>
</section>`
}

export function vocabularyPage(): string {
  const subjects = Object.entries(vocabulary).map(
    ([subject, terms]) => `<h2>${escapeUTF8(subject)}</h2>\n${terms.map(section).join('\n')}`,
  )
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${vocabularyTitle}</title>
<style>${style}</style>
<main>
<h1>${vocabularyTitle}</h1>
<p>${vocabularyComment}</p>
<p>Documents name the context <code>${foraContext}</code>, or <code>${foraContext2}</code> with the later terms. Neither
changes, so keep copies of <a href="${contextPath}">the first</a> and <a href="${context2Path}">the second</a> instead of
fetching them. This vocabulary is also written in
<a href="${vocabularyPath}.jsonld">JSON-LD</a> and in <a href="${vocabularyPath}.ttl">Turtle</a>.</p>
${subjects.join('\n')}
</main>
</html>
`
}
