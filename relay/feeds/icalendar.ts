// RFC 5545.
import { formatInstant, type Instant } from '../../protocol/time.ts'

export interface CalendarEvent {
  readonly id: string
  readonly title: string
  readonly text: string
  readonly url: string
  readonly at: Instant
  /** When it was last changed. */
  readonly stamp: Instant
}

const lineBytes = 75

export function writeCalendar(name: string, events: readonly CalendarEvent[]): string {
  const lines = [
    'BEGIN:VCALENDAR',
    'VERSION:2.0',
    'PRODID:-//Fora//Deadlines//EN',
    `NAME:${escaped(name)}`,
    `X-WR-CALNAME:${escaped(name)}`,
    'REFRESH-INTERVAL;VALUE=DURATION:PT1H',
    ...events.flatMap(({ id, title, text, url, at, stamp }) => [
      'BEGIN:VEVENT',
      `UID:${escaped(id)}`,
      `DTSTAMP:${dateTime(stamp)}`,
      `DTSTART:${dateTime(at)}`,
      `SUMMARY:${escaped(title)}`,
      `DESCRIPTION:${escaped(text)}`,
      `URL:${url}`,
      'TRANSP:TRANSPARENT',
      'END:VEVENT',
    ]),
    'END:VCALENDAR',
  ]
  return lines.map((line) => `${folded(line)}\r\n`).join('')
}

function dateTime(at: Instant): string {
  return formatInstant(at).replace(/[-:]/g, '')
}

function escaped(text: string): string {
  return text
    .replace(/[\\;,]/g, '\\$&')
    .replace(/\r\n|[\r\n\p{Zl}\p{Zp}]/gu, '\\n')
    .replace(/\p{Cc}/gu, ' ')
}

/** Never within a character. */
function folded(line: string): string {
  let [text, room] = ['', lineBytes]
  for (const character of line) {
    const size = Buffer.byteLength(character)
    if (size > room) [text, room] = [`${text}\r\n `, lineBytes - 1]
    text += character
    room -= size
  }
  return text
}
