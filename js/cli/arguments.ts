// Parses and validates the command line, and holds the text of `--help`.
import fs from 'node:fs'
import { parseArgs } from 'node:util'
import type { Level, PluginOptions } from '../../index.js'
import { usageError } from '../errors.js'
import { expectEvidence } from '../evidence.js'
import { CODES } from '../rules.js'
import { unknownName } from '../suggest.js'

export const HELP = `Usage:
  ts-variance [paths...]               print the variance of each generic type, then the diagnostics
  ts-variance --init [paths...]        write settings and a baseline, so that only new findings fail
  ts-variance explain NAME [paths...]  draw the uses behind the variance of one type
  ts-variance explain FILE:LINE[:COL]  explain the error, the value or the type at that place
  ts-variance explain --run COMMAND    run a compiler, explain its errors about variance, and end with its status
  tsc | ts-variance explain -          the same for output in a pipe, which hides a crash of the compiler
  ts-variance cure                     group the compiler's variance errors by cause, with the edits that end them
  ts-variance speedup                  rank the variances by what they cost the project's compiler
  ts-variance diff OLD NEW             compare two folders, tarballs or package versions (name@version)
  ts-variance lsp --stdio              run the language server, for an editor

Paths are files, folders or globs. With none, the settings file or the nearest tsconfig decides.

Options:
  -p, --project PATH     a tsconfig, or its folder
      --config FILE      the settings file (default: the nearest ts-variance.config.json)
  -f, --format FORMAT    pretty (default), json, github, sarif or markdown
      --rule CODE=LEVEL  set a rule to off, warn or error; may be repeated
      --evidence LEVEL   leave out soundness findings with weaker evidence: reached, possible or none (default)
  -q, --quiet            print errors only
      --max-warnings N   fail on more than N warnings
      --fix              apply the safe fixes
  -w, --watch            check again whenever a file changes
      --baseline FILE    report only new findings and changed variances
      --update-baseline  write the baseline (default: ts-variance.baseline.json)
      --table            print the table of types, however long it is
      --all              print every finding and path in full, or with explain, every use
      --from MODULE      with explain: look for the type in this module
      --run COMMAND      with explain: the compiler to run, as in --run "tsc --noEmit"
      --strict           with cure: look ahead, as if strictFunctionTypes were on
      --write            with cure or speedup: make the edits
  -h, --help             print this text
  -v, --version          print the version

Exit status: 0 when clean, 1 when errors were found, 2 on a wrong call.
`

/** The options for `parseArgs`, each with the commands that accept it. `--help` and `--version` replace the command. */
const FLAGS = {
  project: { type: 'string', short: 'p', commands: ['check', 'init', 'explain', 'cure', 'speedup', 'lsp'] },
  config: { type: 'string', commands: ['check', 'explain', 'cure', 'speedup', 'diff', 'lsp'] },
  format: { type: 'string', short: 'f', commands: ['check', 'explain', 'cure', 'speedup', 'diff'] },
  rule: { type: 'string', multiple: true, commands: ['check', 'init', 'diff', 'lsp'] },
  evidence: { type: 'string', commands: ['check', 'init', 'diff', 'lsp'] },
  quiet: { type: 'boolean', short: 'q', commands: ['check', 'init', 'diff'] },
  'max-warnings': { type: 'string', commands: ['check', 'diff'] },
  fix: { type: 'boolean', commands: ['check'] },
  watch: { type: 'boolean', short: 'w', commands: ['check'] },
  baseline: { type: 'string', commands: ['check', 'init', 'lsp'] },
  'update-baseline': { type: 'boolean', commands: ['check'] },
  init: { type: 'boolean', commands: ['init'] },
  table: { type: 'boolean', commands: ['check'] },
  all: { type: 'boolean', commands: ['check', 'explain', 'cure', 'speedup', 'diff'] },
  from: { type: 'string', commands: ['explain'] },
  run: { type: 'string', commands: ['explain'] },
  strict: { type: 'boolean', commands: ['cure'] },
  write: { type: 'boolean', commands: ['cure', 'speedup'] },
  stdio: { type: 'boolean', commands: ['lsp'] },
  // VS Code adds this, and the library of the server reads it.
  clientProcessId: { type: 'string', commands: ['lsp'] },
  help: { type: 'boolean', short: 'h', commands: [] },
  version: { type: 'boolean', short: 'v', commands: [] },
} as const

type Flag = keyof typeof FLAGS
type Command = 'check' | 'init' | 'explain' | 'cure' | 'speedup' | 'diff' | 'lsp'

function accepts(command: Command, flag: Flag): boolean {
  return FLAGS[flag].commands.some((other) => other === command)
}

const FORMATS = ['pretty', 'json', 'github', 'sarif', 'markdown'] as const
const LEVELS = ['off', 'warn', 'error'] as const

export type Arguments = ReturnType<typeof parseArguments>

function oneOf<T extends string>(what: string, name: string, known: readonly T[]): T {
  const found = known.find((candidate) => candidate === name)
  if (found === undefined) throw unknownName(what, name, known)
  return found
}

function toRule(text: string): [string, Level] {
  const [, code, level] = /^(.+)=(.+)$/.exec(text) ?? []
  if (!code || !level) throw usageError(`--rule takes CODE=LEVEL, as in unresolved=off, not \`${text}\``)
  return [oneOf('rule', code, CODES), oneOf('level', level, LEVELS)]
}

function toLimit(text: string | undefined): number {
  if (text === undefined) return Infinity
  if (!/^\d+$/.test(text)) throw usageError(`--max-warnings takes a whole number, not \`${text}\``)
  return Number(text)
}

function parseFlags(args: string[]) {
  const known = Object.keys(FLAGS).map((name) => `--${name}`)
  for (const token of parseArgs({ args, options: FLAGS, strict: false, tokens: true }).tokens) {
    if (token.kind === 'option' && !Object.hasOwn(FLAGS, token.name)) throw unknownName('option', token.rawName, known)
  }
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true })
  } catch (error) {
    throw usageError((error as Error).message.replaceAll('\n', ' '))
  }
}

/**
 * The command that the first word names, if any. `cure` and `speedup` were once taken for paths, so where a folder has
 * such a name, the word still means that folder, unless a flag that only the command takes says otherwise.
 */
function namedCommand(word: string | undefined, flags: Flag[]): Command | undefined {
  if (word === 'explain' || word === 'diff' || word === 'lsp') return word
  if (word !== 'cure' && word !== 'speedup') return undefined
  const isMeant = flags.some((flag) => accepts(word, flag) && !accepts('check', flag))
  return isMeant || !fs.existsSync(word) ? word : undefined
}

export function parseArguments(args: string[]) {
  const { values, positionals } = parseFlags(args)
  const flags = Object.keys(values) as Flag[]
  const named = namedCommand(positionals[0], flags)
  const command = named ?? (values.init ? 'init' : 'check')
  const stray = flags.find((flag) => !accepts(command, flag))
  if (stray && !values.help && !values.version) {
    const owners = FLAGS[stray].commands.map((owner) => `\`${owner}\``).join(' and ')
    if (command === 'check') throw usageError(`--${stray} goes with ${owners} only`)
    throw usageError(`${named ? `\`${command}\`` : '--init'} does not take --${stray}`)
  }
  if (values.watch && values['update-baseline']) throw usageError('--watch does not go with --update-baseline')
  if (values.run?.trim() === '') throw usageError('--run takes a command, as in --run "tsc --noEmit"')
  const { project, config, baseline } = values
  const rules = Object.fromEntries((values.rule ?? []).map(toRule))
  return {
    command: values.help ? 'help' : values.version ? 'version' : command,
    /** What follows the command: paths, a name or two versions. */
    operands: named ? positionals.slice(1) : positionals,
    settings: { project, config, baseline, rules, evidence: expectEvidence(values.evidence) },
    format: oneOf('format', values.format ?? 'pretty', FORMATS),
    quiet: values.quiet ?? false,
    maxWarnings: toLimit(values['max-warnings']),
    fix: values.fix ?? false,
    watch: values.watch ?? false,
    updateBaseline: values['update-baseline'] ?? false,
    table: values.table ?? false,
    all: values.all ?? false,
    from: values.from,
    run: values.run,
    strict: values.strict ?? false,
    write: values.write ?? false,
  } as const
}

/** The settings of the command line, with `paths` as the files to check. */
export function withPaths({ settings }: Arguments, paths: string[]): PluginOptions {
  return { ...settings, files: paths.length > 0 ? paths : undefined }
}
