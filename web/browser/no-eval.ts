import { config } from 'zod'

// Zod otherwise tries `new Function`, which the pages' policy reports as a violation.
config({ jitless: true })
