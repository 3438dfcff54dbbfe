// Reads and writes the baseline file. docs/baseline.md describes its format.
import fs from 'node:fs'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Variance } from '../../index.js'
import { compareText, groupBy } from '../collections.js'
import { codeOf, isRecord, messageOf, usageError } from '../errors.js'
import { toJson } from '../output/escape.js'
import type { Instance } from '../questions.js'
import type { Trial } from './trials.js'

export const DEFAULT_BASELINE = 'ts-variance.baseline.json'
const VERSION = 2
export const CONFLICT = /^(?:<{7}|={7}|>{7})(?:\s|$)/m
const PARAMETER = /^(.+): (covariant|contravariant|invariant|bivariant|independent)(, approximate)?$/

const TRIAL = /^(?:(form)|(method) (\S+)|(argument|default|order) ([1-9]\d*)(?: (\S+))?): (.+)$/
const HOLDER = ' where holder: '

export interface RecordedType {
  file: string
  /** The type's own name or, for a public type, one way to reach it, such as `Box from lib`. */
  name: string
  parameters: { name: string; variance: Variance; approximate: boolean }[]
}

export interface RecordedAssignments {
  file: string
  /** One way to reach a public type, such as `Box from lib` or `open() from lib`. */
  name: string
  trials: Trial[]
}

export interface RecordedFinding {
  file: string
  /** The rule's name, followed by the finding's identity. */
  text: string
  /** Whether the identity is the finding's message, as in version 1. */
  isMessage: boolean
}

/** The contents of a baseline. Its paths are relative to the folder of the baseline file. */
export interface Baseline {
  types: RecordedType[]
  assignments: RecordedAssignments[]
  findings: RecordedFinding[]
}

export const NO_ENTRIES: Baseline = { types: [], assignments: [], findings: [] }

function showTrial({ kind, position, name, source, target }: Trial): string {
  const topic = [kind, position === undefined ? [] : position + 1, name ?? []].flat().join(' ')
  const sides = (kind === 'form' ? [source] : [source, target]).map(({ text, holder }) =>
    holder === null ? text : text + HOLDER + holder,
  )
  return `${topic}: ${sides.join(' to ')}`
}

function parseTrial(line: string): Trial | undefined {
  const [, form, method, member, other, number, parameter, sides = ''] = TRIAL.exec(line) ?? []
  const instances = sides.split(' to ').map((side): Instance => {
    const [text = '', holder = null] = side.split(HOLDER)
    return { text, holder }
  })
  const [kind, name] = [(form ?? method ?? other) as Trial['kind'] | undefined, member ?? parameter]
  const [source, target = source] = instances
  if (!kind || !source || !target || instances.length !== (form ? 1 : 2)) return undefined
  return { kind, ...(number && { position: Number(number) - 1 }), ...(name && { name }), source, target }
}

/** Whether a trial is read back as it was written. A string literal in it may hold the words that separate its parts. */
export function isRecordable(trial: Trial): boolean {
  return isDeepStrictEqual(parseTrial(showTrial(trial)), trial)
}

function unusable(file: string, why: string): Error {
  return usageError(`cannot use the baseline ${file}: ${why}`)
}

export function refuseOtherVersion(version: unknown, file: string): void {
  if (version === 1 || version === VERSION) return
  if (typeof version === 'string') {
    throw unusable(file, `its version is the string ${JSON.stringify(version)}, and must be a number, without quotes`)
  }
  throw unusable(file, `it has version ${String(version)}, and this release reads versions 1 and ${VERSION}`)
}

export function readBaseline(file: string): Buffer {
  try {
    return fs.readFileSync(file)
  } catch (error) {
    const isMissing = codeOf(error) === 'ENOENT'
    throw unusable(file, isMissing ? 'no such file; write it with `ts-variance --update-baseline`' : messageOf(error))
  }
}

export function parseBaseline(text: string, file: string): Baseline {
  const refuse = (why: string): never => {
    throw unusable(file, why)
  }
  // A path with backslashes was edited on Windows, unless a file really has that name.
  const portable = (name: string): string =>
    name.includes('\\') && !(path.sep === '/' && fs.existsSync(path.resolve(path.dirname(file), name)))
      ? name.replaceAll('\\', '/')
      : name
  const entries = (value: unknown, where: string): [string, unknown][] =>
    isRecord(value) ? Object.entries(value) : refuse(`\`${where}\` must be an object`)
  const strings = (value: unknown, where: string): string[] =>
    Array.isArray(value) && value.every((item) => typeof item === 'string')
      ? value
      : refuse(`\`${where}\` must be a list of strings`)
  const toParameter = (text: string): RecordedType['parameters'][number] => {
    const [, name = '', variance, mark] =
      PARAMETER.exec(text) ?? refuse(`\`${text}\` is not of the form \`T: covariant\``)
    return { name, variance: variance as Variance, approximate: mark !== undefined }
  }
  const findingsIn = (value: unknown, where: string, isMessage: boolean): RecordedFinding[] =>
    entries(value, where).flatMap(([file, list]) =>
      strings(list, file).map((text) => ({ file: portable(file), text, isMessage })),
    )

  if (CONFLICT.test(text)) refuse('it has merge conflict markers; resolve them, or run `ts-variance --update-baseline`')
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch (error) {
    refuse(messageOf(error))
  }
  if (!isRecord(json) || json.tool !== 'ts-variance') return refuse('it was not written by ts-variance')
  refuseOtherVersion(json.version, file)
  return {
    types: entries(json.types, 'types').flatMap(([file, types]) =>
      entries(types, file).map(([name, list]) => ({
        file: portable(file),
        name,
        parameters: strings(list, name).map(toParameter),
      })),
    ),
    assignments: entries(json.assignments ?? {}, 'assignments').flatMap(([file, types]) =>
      entries(types, file).map(([name, list]) => ({
        file: portable(file),
        name,
        trials: strings(list, name).map(
          (line) =>
            parseTrial(line) ?? refuse(`\`${line}\` is not of the form \`argument 1: Box<'a'> to Box<string>\``),
        ),
      })),
    ),
    findings: [
      ...findingsIn(json.findings, 'findings', json.version === 1),
      ...findingsIn(json.messages ?? {}, 'messages', true),
    ],
  }
}

function sortedObject<T>(entries: [string, T][]): Record<string, T> {
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)))
}

function byFile<T extends { file: string }, U>(items: T[], show: (group: T[]) => U): Record<string, U> {
  return sortedObject([...groupBy(items, ({ file }) => file)].map(([file, group]) => [file, show(group)]))
}

export function serialiseBaseline({ types, assignments, findings }: Baseline): string {
  const list = (entries: RecordedFinding[]) =>
    byFile(entries, (group) => group.map(({ text }) => text).sort(compareText))
  const show = ({ name, variance, approximate }: RecordedType['parameters'][number]): string =>
    `${name}: ${variance}${approximate ? ', approximate' : ''}`
  // Entries of version 1 stay as they are until an update checks their files.
  const messages = findings.filter(({ isMessage }) => isMessage)
  return toJson({
    tool: 'ts-variance',
    version: VERSION,
    types: byFile(types, (group) => sortedObject(group.map((type) => [type.name, type.parameters.map(show)]))),
    ...(assignments.length > 0 && {
      assignments: byFile(assignments, (group) =>
        sortedObject(group.map(({ name, trials }) => [name, trials.map(showTrial)])),
      ),
    }),
    findings: list(findings.filter(({ isMessage }) => !isMessage)),
    ...(messages.length > 0 && { messages: list(messages) }),
  })
}
