import type { Trust } from '../../../protocol/log.ts'

export const trustWords: Readonly<Record<Trust, readonly [tone: string, verdict: string, meaning: string]>> = {
  proved: [
    'good',
    'Proved',
    'This host has checked the whole history against the signatures of the network’s validators.',
  ],
  'first-use': [
    'open',
    'Proved since first contact',
    'This host checks the history against the validators that it met when it first connected, and took those on trust.',
  ],
  'trusted-node': [
    '',
    'Not proved',
    'This host has checked that the history is unbroken, but takes the word of the server it reads it from.',
  ],
  'trusted-host': ['', 'Not proved', 'This host takes the word of another host.'],
}
