// Keeps a signal from interrupting a write. By default a signal ends the process at any point, even between creating a
// temporary file and renaming it. A listener runs only between synchronous steps, so with one in place, a write that
// has started is finished first.

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

const cleanUps = new Set<() => void>()

function end(signal: NodeJS.Signals): void {
  for (const cleanUp of cleanUps) cleanUp()
  // Dying of the same signal tells a shell to stop its script too.
  for (const other of SIGNALS) process.off(other, end)
  process.kill(process.pid, signal)
}

/** From now on, a signal ends the process only between synchronous steps. */
export function finishWritesOnSignal(): void {
  for (const signal of SIGNALS) if (!process.listeners(signal).includes(end)) process.on(signal, end)
}

/** Runs `cleanUp` if a signal ends the process. The function that it gives runs it at once instead. */
export function cleanUpOnSignal(cleanUp: () => void): () => void {
  finishWritesOnSignal()
  cleanUps.add(cleanUp)
  return () => {
    cleanUps.delete(cleanUp)
    cleanUp()
  }
}
