import { usageError } from '../errors.js'
import { toJson } from '../output/escape.js'
import { renderExplanations } from '../output/explanation.js'
import { closingAsync, Session } from '../session.js'
import { loadSettings } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { terminalView, withProgress } from './terminal.js'

export async function explain(args: Arguments): Promise<void> {
  const { format, from, operands } = args
  const [name, ...paths] = operands
  if (name === undefined) throw usageError('`explain` needs the name of a type, as in `ts-variance explain Box`')
  if (format !== 'pretty' && format !== 'json') throw usageError('`explain` prints the formats pretty and json')
  const { options } = loadSettings(withPaths(args, paths))
  // `--from` is resolved from here, not from the folder of the settings file.
  const session = new Session(
    from !== undefined && paths.length === 0 ? { ...options, files: undefined, cwd: undefined } : options,
  )
  const answer = await closingAsync(session, () =>
    withProgress('Explaining', session.askAsync({ kind: 'explain', name, from })),
  )
  process.stdout.write(format === 'json' ? toJson(answer) : renderExplanations(answer, terminalView()))
}
