// Compiles the package into dist/, with each asset at the same place beside its code as in the source.
import { execFileSync } from 'node:child_process'
import { chmodSync, cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { bundle } from '../web/bundle.ts'
import { layout } from './layout.ts'

rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], { stdio: 'inherit' })
for (const folder of layout)
  cpSync(folder, `dist/${folder}`, { recursive: true, filter: (file) => !/\.tsx?$/.test(file) })
mkdirSync('dist/web/assets')
for (const [name, bytes] of await bundle()) writeFileSync(`dist/web/assets/${name}`, bytes)
chmodSync('dist/cli/main.js', 0o755)
