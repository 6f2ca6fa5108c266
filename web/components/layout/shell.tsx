import { raw } from 'hono/html'
import { type Child, createContext, type FC, type PropsWithChildren, useContext } from 'hono/jsx'

export const AssetVersion = createContext('')

export function useAsset(name: string): string {
  return `/assets/${name}?v=${useContext(AssetVersion)}`
}

interface ShellProps {
  readonly title: string
  readonly head?: Child
  readonly data?: Readonly<Record<`data-${string}`, string | undefined>>
}

export const Shell: FC<PropsWithChildren<ShellProps>> = ({ title, head, data, children }) => (
  <>
    {raw('<!doctype html>')}
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <title>{title}</title>
        <link rel="icon" href={useAsset('icon.svg')} />
        <link rel="stylesheet" href={useAsset('style.css')} />
        {head}
      </head>
      <body {...data}>{children}</body>
    </html>
  </>
)
