// Runs every benchmark, or those named, each in a process of its own: `npm run bench -- resolve gas`.
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

const folder: string = fileURLToPath(new URL('.', import.meta.url))
const all: string[] = readdirSync(folder).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? [])
const chosen: string[] = process.argv.length > 2 ? process.argv.slice(2) : all
const unknown: string[] = chosen.filter((name) => !all.includes(name))
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(', ')}. There are: ${all.join(', ')}.`)
  process.exit(2)
}

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}\n`)
console.log('| Measure | Fora | Baseline | Ratio | Target |\n|---|---|---|---|---|')
for (const name of chosen) {
  const { status } = spawnSync(process.execPath, ['--import', 'tsx', `${folder}${name}.bench.ts`], { stdio: 'inherit' })
  if (status !== 0) process.exitCode = 1
}
