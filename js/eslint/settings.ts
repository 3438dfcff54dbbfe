// Combines the settings for a linted file: those in the ESLint config, and then those in the nearest settings file.
import path from 'node:path'
import { memoise } from '../collections.js'
import { isRecord, usageError } from '../errors.js'
import { expectEvidence } from '../evidence.js'
import type { SessionOptions } from '../session.js'
import { loadSettings, overrideCompiler, settingsFile } from '../settings.js'
import { unknownName } from '../suggest.js'

export type LintSettings = Pick<
  SessionOptions,
  'project' | 'compilerOptions' | 'optionFolders' | 'evidence' | 'baseline'
>

export function ownSettings(settings: unknown = {}): LintSettings {
  const known = ['project', 'compilerOptions', 'evidence']
  if (!isRecord(settings)) throw usageError("`settings['ts-variance']` must be an object")
  const stray = Object.keys(settings).find((name) => !known.includes(name))
  if (stray !== undefined) throw unknownName('setting', stray, known)
  if (settings.project !== undefined && typeof settings.project !== 'string')
    throw usageError('`project` must be a path')
  expectEvidence(settings.evidence, "`settings['ts-variance']`")
  return settings
}

/** Returns a lookup of the settings for a file. It caches each settings file, so use it for one burst only. */
export function storedSettings(): (file: string) => LintSettings | undefined {
  const read = memoise((config: string) => loadSettings({ config }).options)
  const inFolder = memoise((folder: string) => {
    const config = settingsFile(undefined, folder)
    return config === undefined ? undefined : read(config)
  })
  return (file) => inFolder(path.dirname(file))
}

export function combine(own: LintSettings, stored: LintSettings = {}): LintSettings {
  const { compilerOptions = {} } = own
  return {
    project: own.project ?? stored.project,
    // A value that is not an object is passed on, so that the session reports the error.
    ...(isRecord(compilerOptions) ? overrideCompiler(stored, compilerOptions) : { compilerOptions }),
  }
}
