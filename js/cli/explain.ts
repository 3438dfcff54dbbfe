// `ts-variance explain`: explains a type by its name, and hands the other forms of the command to their modules.
import { usageError } from '../errors.js'
import { toJson } from '../output/escape.js'
import { renderExplanations } from '../output/explanation.js'
import { closingAsync, Session } from '../session.js'
import { loadSettings } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { explainErrors } from './explain-errors.js'
import { explainPlace, parseSpot } from './explain-place.js'
import { Inquiry } from './inquiry.js'
import { terminalView, withProgress } from './terminal.js'

async function explainName(session: Session, name: string, { format, from, all }: Arguments): Promise<void> {
  const answer = await withProgress('Explaining', session.askAsync({ kind: 'explain', name, from }))
  process.stdout.write(format === 'json' ? toJson(answer) : renderExplanations(answer, terminalView(), { all }))
}

export async function explain(args: Arguments): Promise<void> {
  const { format, from, run, operands } = args
  // The output of a command is read as a pipe is.
  const [subject, ...paths] = run === undefined || operands[0] === '-' ? operands : ['-', ...operands]
  if (subject === undefined) {
    throw usageError(
      '`explain` needs the name of a type, a place, `--run` or `-`, as in `ts-variance explain src/form.tsx:12`',
    )
  }
  if (format !== 'pretty' && format !== 'json') throw usageError('`explain` prints the formats pretty and json')
  const { options } = loadSettings(withPaths(args, paths))
  const spot = parseSpot(subject)
  if (subject !== '-' && !spot) {
    // `--from` is resolved from here, not from the folder of the settings file.
    const isFromHere = from !== undefined && paths.length === 0
    const session = new Session(isFromHere ? { ...options, files: undefined, cwd: undefined } : options)
    return closingAsync(session, () => explainName(session, subject, args))
  }
  if (from !== undefined) throw usageError('--from goes with the name of a type only')
  return closingAsync(new Inquiry(options), (inquiry) =>
    spot ? explainPlace(inquiry, spot, args) : explainErrors(inquiry, args),
  )
}
