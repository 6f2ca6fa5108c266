import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Command } from 'commander'
import { expect, it, onTestFinished } from 'vitest'
import { createProgram } from '../cli/program.ts'
import { expectSections, markdownTable } from './support/generated-section.ts'
import { startWorld } from './support/world.ts'

const cell = (text: string) => (text.charAt(0).toUpperCase() + text.slice(1)).replaceAll('|', '\\|')

function rowsOf(command: Command, prefix = ''): string[][] {
  const name = prefix + command.name()
  if (command.commands.length > 0) return command.commands.flatMap((inner) => rowsOf(inner, `${name} `))
  const words = command.usage().replace('[options]', '').trim()
  const flags = command.options.some(({ long }) => long === '--poll-ms')
    ? '[Settings](hosting.md#settings)'
    : command.options.map(({ long }) => `\`${long}\``).join(' ')
  return [[`\`${`${name} ${words}`.trim()}\``, cell(command.description()), flags]]
}

function commandTables() {
  const { program } = createProgram(process as never)
  const flags = program.options.map(({ flags, description }) => [`\`${flags}\``, cell(description)])
  const groups = [...new Set(program.commands.map((command) => command.helpGroup()))].map((group) => {
    const rows = program.commands
      .filter((command) => command.helpGroup() === group)
      .flatMap((command) => rowsOf(command))
    return `### ${group.slice(0, -1)}\n\n${markdownTable(['Command', 'What it does', 'Flags'], rows)}`
  })
  return { flags: markdownTable(['Flag', 'Meaning'], flags), commands: groups.join('\n\n') }
}

async function routeTable() {
  const world = await startWorld()
  onTestFinished(world.stop)
  const { paths } = await (await fetch(`${world.urls[0]}/api/openapi.json`)).json()
  const rows = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { summary }]) => [
      `\`${method.toUpperCase()} ${path.replace('/api/v1/communities/{did}', '…')}\``,
      cell(summary),
    ]),
  )
  return markdownTable(['Route', 'What it does'], rows)
}

it('lists every command, flag and route', async () => {
  await expectSections('commands.md', { ...commandTables(), routes: await routeTable() })
})

it('has no link to a page or heading that is not there', () => {
  const pages = ['.', 'docs'].flatMap((dir) =>
    readdirSync(dir).flatMap((file) => (file.endsWith('.md') ? join(dir, file) : [])),
  )
  const anchorsOf = (page: string) =>
    [...readFileSync(page, 'utf8').matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file === '' ? page : join(dirname(page), file)
        return existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor))
          ? []
          : `${page}: ${link}`
      },
    ),
  )
  expect(broken).toEqual([])
})
