// Writes remarks, errors and the progress line to standard error, and handles a closed pipe.
import { codeOf, isUsageError, messageOf } from '../errors.js'
import { plain } from '../output/escape.js'
import { paintFor } from '../output/style.js'
import { View } from '../output/view.js'

const CLEAR_LINE = '\r\x1b[K'

export function terminalView(cwd = process.cwd()): View {
  return new View(cwd, paintFor(process.stdout))
}

/** A remark for the person, apart from the output. */
export function note(message: string): void {
  process.stderr.write(`${plain(message)}\n`)
}

export function printError(error: unknown): void {
  if (isUsageError(error)) return note(`ts-variance: ${messageOf(error)}`)
  const detail = codeOf(error) === undefined && error instanceof Error ? error.stack : undefined
  for (const line of `ts-variance: ${detail ?? messageOf(error)}`.split('\n')) note(line)
}

/** Shows a line on a terminal while `work` takes more than a second. */
export async function withProgress<T>(label: string, work: Promise<T>, stream = process.stderr): Promise<T> {
  if (!stream.isTTY || process.env.TERM === 'dumb') return work
  let seconds = 0
  const timer = setInterval(() => stream.write(`${CLEAR_LINE}${plain(label)}… ${++seconds} s`), 1000)
  try {
    return await work
  } finally {
    clearInterval(timer)
    if (seconds > 0) stream.write(CLEAR_LINE)
  }
}

/** A reader that has gone, such as `head`, ends the run quietly with the status reached so far. */
export function exitOnClosedPipe(): void {
  process.stdout.on('error', (error: Error) => {
    if (codeOf(error) === 'EPIPE') process.exit()
    note(`ts-variance: cannot write the output: ${error.message}`)
    process.exit(2)
  })
  process.stderr.on('error', () => {
    // There is nowhere left to say so, and the output may still have a reader.
  })
}
