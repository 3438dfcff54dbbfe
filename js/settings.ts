// The settings file, which all hosts share.
import path from 'node:path'
import type { PluginOptions, Settings } from '../index.js'
import { isRecord, usageError } from './errors.js'
import { EVIDENCE_CHOICES, expectEvidence, isEvidence } from './evidence.js'
import { ancestors, findUp } from './files/paths.js'
import { resolvePath } from './files/resolve.js'
import { readJson } from './files/text.js'
import type { SessionOptions } from './session.js'
import { unknownName } from './suggest.js'

export const SETTINGS_FILE = 'ts-variance.config.json'

const isString = (value: unknown): value is string => typeof value === 'string'

type Field = [expected: string, test: (value: unknown) => boolean]

const PATHS: Field = ['a list of paths', (value) => Array.isArray(value) && value.every(isString)]

/** `schema.json` describes the same settings for editors. */
export const FIELDS: Record<keyof Settings, Field> = {
  files: PATHS,
  project: ['a path', isString],
  compilerOptions: ['an object', isRecord],
  rules: ['an object', isRecord],
  evidence: [EVIDENCE_CHOICES, isEvidence],
  baseline: ['a path', isString],
  entries: PATHS,
}

function validate(value: unknown, origin: string): Settings {
  if (!isRecord(value)) throw usageError(`${origin} must hold an object`)
  // This comes first because it can suggest the right spelling.
  expectEvidence(value.evidence, origin)
  const given = Object.entries(value).filter(([, field]) => field !== undefined)
  for (const [name, field] of given) {
    if (!Object.hasOwn(FIELDS, name)) throw unknownName(`setting in ${origin}:`, name, Object.keys(FIELDS))
    const [expected, test] = FIELDS[name as keyof Settings]
    if (!test(field)) throw usageError(`\`${name}\` in ${origin} must be ${expected}`)
  }
  return Object.fromEntries(given)
}

function readSettings(file: string): Settings {
  const { parseJsonc } = require('./files/jsonc.js') as typeof import('./files/jsonc.js')
  const value = readJson(file, 'the settings file', parseJsonc)
  // `$schema` is for editors only.
  return validate(isRecord(value) ? { ...value, $schema: undefined } : value, file)
}

type CompilerSettings = Pick<SessionOptions, 'compilerOptions' | 'optionFolders'>

/** Lays compiler options over those of a settings file. */
export function overrideCompiler(stored: CompilerSettings, given: Settings['compilerOptions'] = {}): CompilerSettings {
  const kept = Object.entries(stored.optionFolders ?? {}).filter(([name]) => !Object.hasOwn(given, name))
  return { compilerOptions: { ...stored.compilerOptions, ...given }, optionFolders: Object.fromEntries(kept) }
}

export interface LoadedSettings {
  /** Relative paths in `files` start from `cwd`. The other paths are absolute. */
  options: Settings & CompilerSettings & { cwd: string }
  /** The settings file, if there is one. */
  file: string | undefined
}

export function settingsFile(config: string | undefined, cwd: string): string | undefined {
  return config === undefined ? findUp(SETTINGS_FILE, cwd) : path.resolve(cwd, config)
}

/** The paths at which a settings file is or would be read, so that a watcher sees one appear. */
export function settingsCandidates(config: string | undefined, cwd: string): string[] {
  if (config !== undefined) return [path.resolve(cwd, config)]
  const all = ancestors(cwd).map((folder) => path.join(folder, SETTINGS_FILE))
  return all.slice(0, all.indexOf(settingsFile(config, cwd) ?? '') + 1 || undefined)
}

/** Reads the settings file, and lays the given settings over it. */
export function loadSettings({ config, cwd: folder, ...overrides }: PluginOptions): LoadedSettings {
  const cwd = resolvePath(folder ?? '')
  const given = validate(overrides, 'the options')
  const file = settingsFile(config, cwd)
  const stored = file ? readSettings(file) : {}
  const home = file ? path.dirname(file) : cwd
  const pathOf = (name: 'project' | 'baseline', settings: Settings, base: string): string | undefined =>
    settings[name] === undefined ? undefined : resolvePath(base, settings[name])
  const optionFolders = Object.fromEntries(Object.keys(stored.compilerOptions ?? {}).map((name) => [name, home]))
  return {
    file,
    options: {
      cwd: stored.files && !given.files && !given.project ? home : cwd,
      files: given.files ?? (given.project ? undefined : stored.files),
      project: pathOf('project', given, cwd) ?? pathOf('project', stored, home),
      baseline: pathOf('baseline', given, cwd) ?? pathOf('baseline', stored, home),
      entries: (given.entries ?? stored.entries)?.map((entry) => resolvePath(given.entries ? cwd : home, entry)),
      ...overrideCompiler({ ...stored, optionFolders }, given.compilerOptions),
      rules: { ...stored.rules, ...given.rules },
      evidence: given.evidence ?? stored.evidence,
    },
  }
}
