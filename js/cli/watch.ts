// `--watch`: checks again whenever something that the last check read has changed.
import { messageOf } from '../errors.js'
import { ReusableProject } from '../reusable-project.js'
import { loadSettings } from '../settings.js'
import { Watcher } from '../watch/watcher.js'
import { withPaths, type Arguments } from './arguments.js'
import { checkOnce, forOutput } from './check.js'
import { emit, toOutcome } from './outcome.js'
import { note, printError, terminalView } from './terminal.js'

const LONGEST_TIMER_MS = 2 ** 31 - 1

/** Checks after every change, and prints whenever the result differs. Only the first check can end it by failing. */
export async function watch(args: Arguments): Promise<never> {
  const reusable = new ReusableProject()
  const given = withPaths(args, args.operands)
  let wake = (): void => undefined
  const watcher = new Watcher(() => wake())
  let shown: string | undefined

  function show(result: string, print: () => void): void {
    if (result === shown) return
    if (shown !== undefined && process.stdout.isTTY && args.format === 'pretty') console.clear()
    shown = result
    print()
    note('Watching for changes.')
  }

  // A watcher does not keep the process alive.
  setInterval(() => undefined, LONGEST_TIMER_MS)
  for (;;) {
    const changed = new Promise<void>((resolve) => (wake = resolve))
    try {
      const project = reusable.for(forOutput(loadSettings(given).options, args))
      const outcome = toOutcome(await checkOnce(project, args), args, terminalView())
      show([outcome.output, ...outcome.remarks].join(), () => emit(outcome))
    } catch (error) {
      if (shown === undefined) throw error
      show(messageOf(error), () => printError(error))
    }
    watcher.set(reusable.footprint(given))
    await changed
  }
}
