import { setTimeout as sleep } from 'node:timers/promises'

/** Long enough for a loaded machine. Only a failing test waits it out. */
const PATIENCE_MS = 60_000

/** Polls until `probe` gives a truthy value, and gives that. `describe` says what was awaited, for the failure. */
export async function until(probe, describe = () => String(probe)) {
  const deadline = performance.now() + PATIENCE_MS
  for (;;) {
    const value = await probe()
    if (value) return value
    if (performance.now() > deadline) throw new Error(`timed out waiting for ${describe()}`)
    await sleep(25)
  }
}
