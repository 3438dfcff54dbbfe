// `--init`: writes the settings file and the baseline with which a project passes today, and fails on a new crash.
import fs from 'node:fs'
import path from 'node:path'
import type { Diagnostic, Settings } from '../../index.js'
import { DEFAULT_BASELINE, NO_ENTRIES, serialiseBaseline } from '../baseline/format.js'
import { loadBaseline } from '../baseline/stored.js'
import { groupBy } from '../collections.js'
import { usageError } from '../errors.js'
import { isCrash } from '../evidence.js'
import { writeAtomically } from '../files/atomic.js'
import { withLock } from '../files/lock.js'
import { findUp, isAbsent, portablePath } from '../files/paths.js'
import { manifest } from '../manifest.js'
import { renderDiagnostic } from '../output/diagnostic.js'
import { toJson } from '../output/escape.js'
import { describeLeftOut } from '../output/evidence.js'
import { listPlaces } from '../output/groups.js'
import { count } from '../output/style.js'
import type { View } from '../output/view.js'
import { installationOf } from '../packages.js'
import { loadSettings, SETTINGS_FILE, settingsFile } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { draftBaseline, noteUnread, type Draft } from './draft-baseline.js'
import { finishWritesOnSignal } from './signals.js'
import { note, terminalView } from './terminal.js'

/** The baseline hides the crashes from later runs, so this many are printed in full, and the others as places. */
const MOST_CRASHES = 5

/** A settings file in a folder above counts too, since a new one would silently take its place. */
function expectNoSettings(): void {
  const existing = settingsFile(undefined, process.cwd())
  if (existing === undefined) return
  throw usageError(
    `${existing} already exists, so nothing was written; to start from it, set "evidence" and "baseline" there, ` +
      'and run `ts-variance --update-baseline`',
  )
}

/** The files go beside the tsconfig that is checked, unless the command line says what to check. */
function homeFolder({ operands, settings }: Arguments): string {
  const isChosen = operands.length > 0 || settings.project !== undefined
  const tsconfig = isChosen ? undefined : findUp('tsconfig.json', process.cwd())
  return tsconfig === undefined ? process.cwd() : path.dirname(tsconfig)
}

/** The text of the settings file, with which a plain `ts-variance` does what this command line did. */
function settingsText({ operands, settings: { rules } }: Arguments, loaded: Settings, home: string): string {
  const relative = (file: string): string => portablePath(home, file) || '.'
  const schema = path.join('node_modules', manifest.name, 'schema.json')
  const schemaPath = relative(findUp(schema, home) ?? path.join(home, schema))
  const files = operands.map((file) => (path.isAbsolute(file) ? relative(file) : file.replaceAll(path.sep, '/')))
  return toJson({
    $schema: schemaPath.startsWith('../') ? schemaPath : `./${schemaPath}`,
    ...(files.length > 0 && { files }),
    project: loaded.project && relative(loaded.project),
    ...(Object.keys(rules).length > 0 && { rules }),
    evidence: loaded.evidence,
    baseline: loaded.baseline && relative(loaded.baseline),
  })
}

/** Writes both files or neither. A baseline that is already there is kept. Returns whether a new one was written. */
function writeBoth(settings: { file: string; text: string }, baseline: { file: string; text: string }): boolean {
  // The check took a while, so the settings file may have appeared since the start.
  expectNoSettings()
  const isNew = isAbsent(baseline.file)
  if (isNew) writeAtomically(baseline.file, Buffer.from(baseline.text))
  // This throws if the file is not a baseline that later runs can use.
  else loadBaseline(baseline.file)
  try {
    writeAtomically(settings.file, Buffer.from(settings.text))
  } catch (error) {
    if (isNew) fs.rmSync(fs.realpathSync(baseline.file))
    throw error
  }
  return isNew
}

function renderCrashes(crashes: Diagnostic[], view: View): string[] {
  const sections = crashes.slice(0, MOST_CRASHES).map((crash) => renderDiagnostic(crash, view))
  const others = crashes.slice(MOST_CRASHES)
  if (others.length === 0) return sections
  const heading = view.paint('bold', `${count(others.length, 'more finding')} with a path to a crash`)
  return [...sections, [`${heading}:`, ...listPlaces(others, view)].join('\n')]
}

function describeBaseline({ fresh, report }: Draft): string {
  const byRule = [...groupBy(report.diagnostics, ({ code }) => code)].map(([code, all]) => `${all.length} ${code}`)
  const findings = count(fresh.findings.length, 'accepted finding') + (byRule[0] ? ` (${byRule.join(', ')})` : '')
  return `${count(fresh.types.length, 'type record')} and ${findings}${describeLeftOut(report.leftOut)}`
}

function nextSteps({ report }: Draft, isNewBaseline: boolean, home: string): string {
  const run = (rest: string): string => `\`${installationOf(home).manager.exec} ${manifest.name}${rest}\``
  const steps = [
    isNewBaseline && report.diagnostics.some(({ code }) => code === 'unresolved')
      ? `Some types were not found. If dependencies are missing, install them and run ${run(' --update-baseline')}.`
      : undefined,
    isNewBaseline ? 'Commit both files.' : `Run ${run(' --update-baseline')} to accept today's findings, and commit.`,
    `Run ${run('')} in CI. It fails on a new error, or on a type that allows fewer assignments than it did.`,
    report.diagnostics.some(isCrash)
      ? `Mend the crashes above. Once the baseline accepts one, only ${run(' explain FILE:LINE')} shows it.`
      : undefined,
    report.leftOut && `To see the findings that are left out, run ${run(' --evidence none')}.`,
  ]
  return ['Next:', ...steps.filter(Boolean).map((step, index) => `  ${index + 1}. ${step}`)].join('\n')
}

export async function init(args: Arguments): Promise<void> {
  expectNoSettings()
  const home = homeFolder(args)
  const given = loadSettings(withPaths(args, args.operands)).options
  const { evidence = 'reached', baseline = path.join(home, DEFAULT_BASELINE) } = given
  const options = { ...given, evidence, baseline }
  const settings = { file: path.join(home, SETTINGS_FILE), text: settingsText(args, options, home) }
  if (baseline === settings.file) throw usageError(`the baseline needs a name other than ${SETTINGS_FILE}`)

  const draft = await draftBaseline(options, args, NO_ENTRIES)
  if (!draft) return note('Nothing was written, since a file does not parse, is past a limit or cannot be read.')
  finishWritesOnSignal()
  const text = serialiseBaseline(draft.fresh)
  const isNewBaseline = await withLock(baseline, () => writeBoth(settings, { file: baseline, text }))
  if (args.quiet) return

  const view = terminalView()
  noteUnread(draft, view)
  const written = [
    `Wrote ${view.path(settings.file)}, with "evidence": "${evidence}".`,
    isNewBaseline
      ? `Wrote ${view.path(baseline)}, with ${describeBaseline(draft)}.`
      : `Kept ${view.path(baseline)}, which was already there.`,
  ]
  const crashes = renderCrashes(draft.report.diagnostics.filter(isCrash), view)
  process.stdout.write(`${[...crashes, written.join('\n'), nextSteps(draft, isNewBaseline, home)].join('\n\n')}\n`)
}
