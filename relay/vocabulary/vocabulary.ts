import { hash } from 'node:crypto'
import { type Context, Hono } from 'hono'
import { accepts } from 'hono/accepts'
import { foraContext2Document, foraContextDocument } from '../../contexts/context.ts'
import { ontologyAsJsonLd, ontologyAsTurtle } from '../../contexts/ontology.ts'
import { context2Path, contextPath, vocabularyPath } from '../../contexts/urls.ts'
import type { Job } from '../job.ts'
import { style, vocabularyPage } from './page.ts'

type Serve = (c: Context) => Response

function serve(contentType: string, write: () => string, more: Record<string, string> = {}): Serve {
  // JSON-LD processors in browsers load a context from any origin.
  const headers = { 'cache-control': 'public, max-age=86400', 'access-control-allow-origin': '*', ...more }
  let body: string | undefined
  return (c) => {
    body ??= write()
    return c.body(body, 200, { 'content-type': contentType, ...headers })
  }
}

/** Serves Fora's JSON-LD context, and its vocabulary for people and as RDF. */
export function createVocabulary(): Job {
  const jsonLd = (document: () => object): Serve =>
    serve('application/ld+json', () => `${JSON.stringify(document(), null, 2)}\n`)
  const ontology = jsonLd(ontologyAsJsonLd)
  const turtle = serve('text/turtle; charset=utf-8', ontologyAsTurtle)
  const page = serve('text/html; charset=utf-8', vocabularyPage, {
    'content-security-policy': `default-src 'none'; style-src 'sha256-${hash('sha256', style, 'base64')}'`,
  })
  const forms: Readonly<Record<string, Serve>> = {
    'text/html': page,
    'text/turtle': turtle,
    'application/ld+json': ontology,
    'application/json': ontology,
  }
  const routes = new Hono()
    .get(
      contextPath,
      jsonLd(() => foraContextDocument),
    )
    .get(
      context2Path,
      jsonLd(() => foraContext2Document),
    )
    .get(`${vocabularyPath}.jsonld`, ontology)
    .get(`${vocabularyPath}.ttl`, turtle)
    .get(vocabularyPath, (c) => {
      c.header('vary', 'accept')
      return (forms[accepts(c, { header: 'Accept', supports: Object.keys(forms), default: '' })] ?? page)(c)
    })
  return { routes }
}
