import type { OpenAPIHono } from '@hono/zod-openapi'

type Document = ReturnType<OpenAPIHono['getOpenAPI31Document']>

export const openApiPath = '/api/openapi.json'

const text = { type: 'string' } as const

const problem = {
  description: 'A refusal or failure (RFC 9457). `code` is for programs, `detail` for people.',
  content: {
    'application/problem+json': {
      schema: {
        type: 'object',
        properties: { title: text, status: { type: 'integer' }, code: text, detail: text },
        required: ['title', 'status', 'code', 'detail'],
      },
    },
  },
} satisfies NonNullable<NonNullable<Document['components']>['responses']>[string]

/** Made from the schemas with which the routes check requests. */
export function describeApi(app: OpenAPIHono, origin: string): Document {
  const info = { title: 'Fora host', version: '1' }
  const document = app.getOpenAPI31Document({ openapi: '3.1.0', info, servers: [{ url: origin }] })
  for (const { get, post, put, delete: remove } of Object.values(document.paths ?? {})) {
    for (const operation of [get, post, put, remove]) {
      if (operation === undefined) continue
      // `json` in api.ts serves requests too, and only those may say `required`.
      for (const response of Object.values(operation.responses ?? {})) delete response.required
      operation.responses = { default: { $ref: '#/components/responses/Problem' }, ...operation.responses }
    }
  }
  return { ...document, components: { ...document.components, responses: { Problem: problem } } }
}
