// The command that accepts one finding in the baseline. It writes to the disk itself, since it must hold the baseline's
// lock, which an edit that the editor applies could not.
import path from 'node:path'
import type { Diagnostic } from '../../index.js'
import { DEFAULT_BASELINE, NO_ENTRIES } from '../baseline/format.js'
import { updateEntries } from '../baseline/update.js'
import { usageError } from '../errors.js'
import { writeAtomically } from '../files/atomic.js'
import { withProperty } from '../files/jsonc.js'
import { findUp, portablePath } from '../files/paths.js'
import { manifest } from '../manifest.js'
import { installationOf } from '../packages.js'
import { SETTINGS_FILE } from '../settings.js'
import type { OpenDocument } from './document.js'
import type { Workspace } from './workspace.js'

/** VS Code starts a server for each workspace folder, and refuses to register one name of a command twice. */
export const ACCEPT = `${manifest.name}.accept.${process.pid}`

/** The argument of the command. */
export interface Acceptance {
  uri: string
  finding: string
}

/** Tells a finding from the others in its file. */
export function keyOf({ code, line, column, message }: Diagnostic): string {
  return [code, line, column, message].join(':')
}

/** No entry that is already in the baseline is replaced. */
const coversNothing = (): boolean => false

/**
 * Gives the project a baseline, and names it in the settings file, without which no host would read it. A new settings
 * file goes to the root of the project or its monorepo, where the command finds it too.
 */
async function startBaseline({ file }: OpenDocument, settings: string | undefined): Promise<string> {
  const folder = path.dirname(file)
  const root = (): string => installationOf(folder).root ?? path.dirname(findUp('tsconfig.json', folder) ?? file)
  const target = settings ?? path.join(root(), SETTINGS_FILE)
  const baseline = path.join(path.dirname(target), DEFAULT_BASELINE)
  await updateEntries(baseline, NO_ENTRIES, coversNothing)
  writeAtomically(target, withProperty(settings, 'baseline', DEFAULT_BASELINE))
  return baseline
}

export async function accept({ uri, finding }: Acceptance, workspace: Workspace): Promise<void> {
  const open = workspace.documents.get(uri)
  const find = async (open: OpenDocument): Promise<Diagnostic | undefined> =>
    (await workspace.check(open)).diagnostics.find((found) => keyOf(found) === finding)
  if (!open || !(await find(open))) throw usageError('the finding has changed since this action was offered')
  const { options, file: settings } = workspace.settingsOf(open)
  const baseline = options.baseline ?? (await startBaseline(open, settings))
  // A baseline that was there, but that the settings did not name until now, may already accept the finding.
  const found = await find(open)
  if (!found) return
  const file = portablePath(path.dirname(baseline), found.file)
  const findings = (await workspace.identify(open, found)).map(({ text }) => ({ file, text, isMessage: false }))
  await updateEntries(baseline, { ...NO_ENTRIES, findings }, coversNothing)
}
