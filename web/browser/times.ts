const format = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' })

/** In the reader's own time zone. */
export function dated(milliseconds: number): string {
  return format.format(milliseconds)
}

/** The host writes UTC, since it does not know where its readers are. */
export function localiseTimes(root: ParentNode): void {
  for (const time of root.querySelectorAll('time'))
    time[time.title ? 'title' : 'textContent'] = dated(Date.parse(time.dateTime))
}
