import type { FC } from 'hono/jsx'

const paths = {
  posts: 'M4 5h16v11H10l-4 4v-4H4z',
  proposals: 'M4 4h16v16H4zM8.5 12l2.5 2.5 4.5-5',
  members:
    'M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7zM2.5 20a6.5 6.5 0 0 1 13 0M16 4.5a3.5 3.5 0 0 1 0 6M18 14.5a6.5 6.5 0 0 1 3.5 5.5',
  history: 'M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18zM12 7v5l3.5 2',
  about: 'M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18zM12 11v6M12 7.5v.1',
  search: 'M10.5 17a6.5 6.5 0 1 0 0-13 6.5 6.5 0 0 0 0 13zM15.5 15.5 20 20',
  mail: 'M3 6h18v12H3zM3 7l9 6 9-6',
  queue: 'M4 13l2.5-8h11l2.5 8v6H4zM4 13h5l1 2h4l1-2h5',
  bell: 'M5 17.5l1.5-3V10a5.5 5.5 0 0 1 11 0v4.5l1.5 3zM10 20.5h4',
  document: 'M6 3h8l4 4v14H6zM14 3v4h4M9 12h6M9 16h6',
  heart: 'M12 20C5 15 3.5 12 3.5 9A4.3 4.3 0 0 1 12 8a4.3 4.3 0 0 1 8.5 1c0 3-1.5 6-8.5 11z',
}

export const Icon: FC<{ name: keyof typeof paths }> = ({ name }) => (
  <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    <path d={paths[name]} />
  </svg>
)
