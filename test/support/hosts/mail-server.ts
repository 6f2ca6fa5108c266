import PostalMime, { type Email } from 'postal-mime'
import { SMTPServer } from 'smtp-server'
import { quietPort } from '../ports.ts'

export type MailServer = Awaited<ReturnType<typeof startMailServer>>

/** A real SMTP server on loopback, which wants a password and parses what it gets. */
export async function startMailServer() {
  const port = await quietPort()
  const received: (Email & { recipients: string[] })[] = []
  let server: SMTPServer | undefined
  const self = {
    url: `smtp://fora:p%40ss@127.0.0.1:${port}`,
    received,
    /** An SMTP code with which to refuse a recipient. */
    refuse: (_address: string): number | undefined => undefined,
    /** Awaited after a mail has been taken, and before the sender hears so. */
    beforeAnswer: async (): Promise<unknown> => undefined,
    to: (address: string) => received.filter(({ recipients }) => recipients.includes(address)),
    async start() {
      server = new SMTPServer({
        allowInsecureAuth: true,
        disabledCommands: ['STARTTLS'],
        disableReverseLookup: true,
        closeTimeout: 1,
        onAuth: ({ password }, _, done) => (password === 'p@ss' ? done(null, { user: 'fora' }) : done(new Error('No'))),
        onRcptTo({ address }, _, done) {
          const responseCode = self.refuse(address)
          done(responseCode ? Object.assign(new Error(`Not for ${address}`), { responseCode }) : undefined)
        },
        async onData(stream, { envelope }, done) {
          const recipients = envelope.rcptTo.map(({ address }) => address)
          const chunks = await stream.toArray().catch(() => undefined)
          if (chunks === undefined) return
          received.push({ ...(await PostalMime.parse(Buffer.concat(chunks))), recipients })
          await self.beforeAnswer()
          done()
        },
      }).on('error', () => {})
      await new Promise<void>((listening) => server?.listen(port, '127.0.0.1', listening))
    },
    stop: () => new Promise<void>((closed) => server?.close(closed)),
  }
  await self.start()
  return self
}

export function linksIn({ text = '' }: Email): string[] {
  return text.match(/https?:\/\/\S+/g) ?? []
}
