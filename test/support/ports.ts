import { freePorts } from '../../localnet/wasmd/ports.ts'

// Each test process has its own stretch, below the ports that the system hands out by itself.
const [first, stretch, stretches] = [10_000, 50, 400]
let taken = 0

/** A free port that stays free, for a host that is named before it starts, or that restarts. */
export async function quietPort(): Promise<number> {
  for (;;) {
    const wish = first + (process.pid % stretches) * stretch + (taken++ % stretch)
    if ((await freePorts([wish]))[0] === wish) return wish
  }
}
