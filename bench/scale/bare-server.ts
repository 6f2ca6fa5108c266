// The baseline: a Hono route that answers with a file's bytes.
import { readFileSync } from 'node:fs'
import { serve } from '@hono/node-server'
import { Hono } from 'hono'

const bytes = readFileSync(process.argv[2] as string)
const app = new Hono().get('*', () => new Response(bytes, { headers: { 'content-type': 'application/did' } }))
serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send?.(`http://127.0.0.1:${port}`))
process.on('disconnect', () => process.exit())
