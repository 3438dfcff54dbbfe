// `ts-variance speedup`: finds the tsconfigs to work on, and prints the results.
import fs from 'node:fs'
import path from 'node:path'
import { usageError } from '../../errors.js'
import { displayPath, findUp, isDependency, isFile } from '../../files/paths.js'
import { toJson } from '../../output/escape.js'
import { closing, Session } from '../../session.js'
import { loadSettings } from '../../settings.js'
import type { Arguments } from '../arguments.js'
import { terminalView } from '../terminal.js'
import { Transaction } from '../transaction.js'
import { Runner, type Measurement } from './compiler.js'
import { speedUp } from './project.js'
import { renderMarkdown, renderText } from './render.js'
import type { Result } from './result.js'
import { difference } from './trials.js'

function tsconfigAt(place: string): string {
  const file = fs.existsSync(place) && !isFile(place) ? path.join(place, 'tsconfig.json') : place
  if (!isFile(file)) throw usageError(`cannot find a tsconfig at ${place}`)
  return file
}

/** The project of a tsconfig. One that has no files of its own stands for the projects that it refers to. */
async function projectsOf(tsconfig: string, seen = new Set<string>()): Promise<Runner[]> {
  if (seen.has(tsconfig)) return []
  seen.add(tsconfig)
  const runner = await Runner.open(tsconfig)
  const { references } = runner.config
  if (
    references.length === 0 ||
    runner.files.some((file) => !isDependency(file) && !/[\\/]lib\.[^\\/]*d\.ts$/.test(file))
  ) {
    return [runner]
  }
  const projects: Runner[] = []
  for (const reference of references) {
    projects.push(...(await projectsOf(tsconfigAt(path.resolve(path.dirname(tsconfig), reference)), seen)))
  }
  return projects
}

/** Projects may share files, so each one that did not make a change must have the same errors after it. */
async function writeAll(projects: Runner[], transaction: Transaction): Promise<Result[]> {
  const shown = ({ tsconfig }: Runner): string => displayPath(process.cwd(), tsconfig)
  // A remark in a shared file moves the lines below it.
  const errorsOf = async (runner: Runner): Promise<Measurement['errors']> =>
    (await runner.measure(`Checking ${shown(runner)}`)).errors.map((error) => ({ ...error, line: 0 }))
  const known = new Map<Runner, Measurement['errors']>()
  for (const project of projects.length > 1 ? projects : []) known.set(project, await errorsOf(project))
  const results: Result[] = []
  for (const project of projects) {
    const result = await speedUp(project, transaction)
    results.push(result)
    for (const [other, before] of result.changedFiles.length > 0 ? known : []) {
      const after = await errorsOf(other)
      const objection = other !== project && difference(before, after)
      if (objection) {
        const change = `the change for ${shown(project)} also affects ${shown(other)}`
        throw usageError(`nothing was written, because ${change}: ${objection}`)
      }
      known.set(other, after)
    }
  }
  return results
}

/** The compiler does not verify a file of augmentations, so the user must know if an ordinary check would not either. */
function warnIfUnchecked(results: Result[], { options }: ReturnType<typeof loadSettings>): void {
  const { files, project, cwd, rules } = options
  for (const result of results.filter(({ annotations }) => annotations.some(({ inPlace }) => !inPlace))) {
    const roots = files && closing(new Session({ files, project, cwd }), (it) => it.ask({ kind: 'files' }).roots)
    const isLeftOut = roots && result.augmentations !== undefined && !roots.includes(result.augmentations)
    const cause =
      rules?.['annotation-mismatch'] === 'off' ? '`annotation-mismatch` is off' : isLeftOut && '`files` leaves them out'
    if (cause) result.notes.push(`With your settings, \`ts-variance\` does not verify the augmentations: ${cause}.`)
  }
}

export async function speedup({ operands, settings, format, write, all }: Arguments): Promise<void> {
  if (operands.length > 0) throw usageError('`speedup` takes no paths; name a tsconfig with --project')
  if (format === 'github' || format === 'sarif') throw usageError('`speedup` prints pretty, json or markdown')
  const loaded = loadSettings(settings)
  const place = loaded.options.project ?? findUp('tsconfig.json', loaded.options.cwd)
  if (place === undefined) throw usageError('there is no tsconfig.json here or above; name one with --project')
  const projects = await projectsOf(tsconfigAt(place))
  const results: Result[] = write ? await Transaction.run((transaction) => writeAll(projects, transaction)) : []
  for (const runner of write ? [] : projects) results.push(await speedUp(runner, undefined))
  if (write) warnIfUnchecked(results, loaded)
  const render = format === 'markdown' ? renderMarkdown : renderText
  const text = format === 'json' ? toJson({ projects: results }) : render(results, terminalView(), { write, all })
  process.stdout.write(text)
}
