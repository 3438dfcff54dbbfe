import { setTimeout as sleep } from 'node:timers/promises'

/** A time limit in milliseconds. Only a failing test waits one out. `TS_VARIANCE_PATIENCE` multiplies them all. */
export function timeLimit(seconds) {
  return seconds * 1000 * Number(process.env.TS_VARIANCE_PATIENCE ?? 1)
}

/** Polls until `probe` gives a truthy value, and gives that. `describe` says what was awaited, for the failure. */
export async function until(probe, describe = () => String(probe)) {
  const deadline = performance.now() + timeLimit(60)
  for (;;) {
    const value = await probe()
    if (value) return value
    if (performance.now() > deadline) throw new Error(`timed out waiting for ${describe()}`)
    await sleep(25)
  }
}
