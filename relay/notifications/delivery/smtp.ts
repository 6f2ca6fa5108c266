import { Readable } from 'node:stream'
import MailComposer from 'nodemailer/lib/mail-composer'
import SMTPConnection from 'nodemailer/lib/smtp-connection'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { HostConfig } from '../../config.ts'

export interface Mail {
  /** The same for every attempt, so that a mailbox can drop a repeat. */
  readonly id: string
  readonly senderName: string
  readonly to: string
  readonly subject: string
  /** Plain text alone, in which nothing that a member wrote can be markup. */
  readonly text: string
  /** Where one POST stops all further mail (RFC 8058). */
  readonly unsubscribe?: string
}

/**
 * Hands a mail over. `commit` is awaited at the last moment at which a crash would still abandon it. Fails with a
 * `ForaError` that never names the address: `refused` for this mail, or `unavailable` for any.
 */
export type SendMail = (mail: Mail, commit: () => Promise<void>, signal: AbortSignal) => Promise<void>

export interface SmtpSettings {
  /** `smtp://user:password@server:587`, or `smtps://` for TLS from the start. */
  readonly url: string
  readonly from: string
}

/** Undefined for a host that sends no mail. */
export function smtpSettingsOf({ smtpUrl, mailFrom, origin }: HostConfig): SmtpSettings | undefined {
  if (smtpUrl === undefined) return undefined
  return { url: smtpUrl, from: mailFrom ?? `fora@${origin === undefined ? 'localhost' : new URL(origin).hostname}` }
}

/** Sends through the operator's server, with a connection for each mail. */
export function smtpSender(settings: SmtpSettings): SendMail {
  return async (mail, commit, signal) => {
    const message = await compose(mail, settings.from)
    // The server takes a mail with the dot that follows this stream's end, and drops it if the connection ends first.
    const body = Readable.from(
      (async function* () {
        yield message
        await commit()
      })(),
    )
    await converse(settings, signal, (connection, done) =>
      connection.send({ from: settings.from, to: [mail.to] }, body, done),
    )
  }
}

/** Connects and signs in, and sends nothing. */
export function checkSmtp(settings: SmtpSettings): Promise<void> {
  return converse(settings, undefined, (_, done) => done())
}

function compose({ id, senderName, to, subject, text, unsubscribe }: Mail, from: string): Promise<Buffer> {
  const oneClick = unsubscribe && {
    'List-Unsubscribe': { prepared: true, value: `<${unsubscribe}>` },
    'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
  }
  const composer = new MailComposer({
    messageId: `<${id}@${from.slice(from.lastIndexOf('@') + 1)}>`,
    from: { name: headerText(senderName), address: from },
    to: { name: '', address: to },
    subject: headerText(subject),
    text,
    headers: { 'Auto-Submitted': 'auto-generated', ...oneClick },
  })
  return composer.compile().build()
}

/** A reader would decode what looks like an encoded word (RFC 2047), which could spell a line break. */
function headerText(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').replaceAll('=?', '= ?')
}

type Done = (error?: Error | null) => void

async function converse(
  settings: SmtpSettings,
  signal: AbortSignal | undefined,
  talk: (connection: SMTPConnection, done: Done) => void,
): Promise<void> {
  const url = new URL(settings.url)
  const [host, secure] = [url.hostname.replace(/^\[|\]$/g, ''), url.protocol === 'smtps:']
  const isLocal = /^(localhost|127\.[\d.]+|::1)$/.test(host)
  const patience = limits.mailMs.value
  const connection = new SMTPConnection({
    host,
    port: Number(url.port) || (secure ? 465 : 587),
    secure,
    // Neither a password nor a member's address crosses a network in the clear.
    requireTLS: !isLocal,
    ignoreTLS: isLocal,
    connectionTimeout: patience,
    greetingTimeout: patience,
    socketTimeout: patience,
  })
  let stop = (): void => {}
  try {
    await new Promise<void>((resolve, reject) => {
      const done: Done = (error) => (error ? reject(error) : resolve())
      const proceed: Done = (error) => (error ? reject(error) : talk(connection, done))
      const login = { user: decodeURIComponent(url.username), pass: decodeURIComponent(url.password) }
      stop = () => reject(new Error('the host is stopping'))
      signal?.addEventListener('abort', stop)
      connection.on('error', reject).on('end', () => reject(new Error('it closed the connection')))
      connection.connect((error) => (error || login.user === '' ? proceed(error) : connection.login(login, proceed)))
    })
    connection.quit()
  } catch (error) {
    connection.close()
    throw withoutAddresses(error as Error)
  } finally {
    signal?.removeEventListener('abort', stop)
  }
}

/** A server's answer may quote the recipient, so of one that follows the recipient's name only the number is kept. */
function withoutAddresses(error: Error & { command?: string; responseCode?: number }): ForaError {
  const { command, responseCode } = error
  if ((command === 'RCPT TO' || command === 'DATA') && responseCode !== undefined) {
    return new ForaError('refused', 'mail_refused', `The mail server refused the mail, with code ${responseCode}.`)
  }
  const cause = error.message.replace(/\S+@\S+/g, '…').slice(0, 200)
  return new ForaError('unavailable', 'mail_server_failed', `The mail server cannot be used: ${cause}`)
}
