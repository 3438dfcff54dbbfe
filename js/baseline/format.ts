// The baseline file: what it holds, and how it is read and written.
import fs from 'node:fs'
import path from 'node:path'
import type { Diagnostic, Report, Variance } from '../../index.js'
import { compareText, groupBy } from '../collections.js'
import { isRecord, usageError } from '../errors.js'
import { writeAtomically } from '../files/atomic.js'
import { portablePath } from '../files/paths.js'
import { applyEdits, decode, readJson } from '../files/text.js'
import { toJson } from '../output/escape.js'

const VERSION = 1
const PARAMETER = /^(.+): (covariant|contravariant|invariant|bivariant|independent)$/

export interface RecordedType {
  file: string
  name: string
  parameters: { name: string; variance: Variance }[]
}

export interface RecordedFinding {
  file: string
  /** The code and the message. */
  text: string
}

/** Its paths are relative to a root folder: that of the baseline file. */
export interface Baseline {
  types: RecordedType[]
  findings: RecordedFinding[]
}

/** Tells a finding from others in its file, in words that stay the same when code or the checkout moves. */
export function findingText({ code, message }: Diagnostic, root: string): string {
  const relative = path.dirname(root) === root ? message : message.replaceAll(root + path.sep, '')
  return `${code}: ${relative.replace(/(\.[cm]?tsx?):\d+(?::\d+)?|\b(line) \d+/g, '$1$2')}`
}

export function toBaseline({ declarations, diagnostics }: Report, root: string): Baseline {
  return {
    types: declarations
      .filter(({ exported }) => exported)
      .map(({ file, name, typeParameters }) => ({ file: portablePath(root, file), name, parameters: typeParameters })),
    findings: diagnostics.map((found) => ({ file: portablePath(root, found.file), text: findingText(found, root) })),
  }
}

export function readBaseline(file: string): Baseline {
  const refuse = (why: string): never => {
    throw usageError(`cannot use the baseline ${file}: ${why}`)
  }
  const entries = (value: unknown, where: string): [string, unknown][] =>
    isRecord(value) ? Object.entries(value) : refuse(`\`${where}\` must be an object`)
  const strings = (value: unknown, where: string): string[] =>
    Array.isArray(value) && value.every((item) => typeof item === 'string')
      ? value
      : refuse(`\`${where}\` must be a list of strings`)
  const toParameter = (text: string): RecordedType['parameters'][number] => {
    const [, name = '', variance] = PARAMETER.exec(text) ?? refuse(`\`${text}\` is not of the form \`T: covariant\``)
    return { name, variance: variance as Variance }
  }

  if (!fs.existsSync(file)) refuse('no such file; write it with `ts-variance --update-baseline`')
  const json = readJson(file, 'the baseline')
  if (!isRecord(json) || json.tool !== 'ts-variance') return refuse('it was not written by ts-variance')
  if (json.version !== VERSION)
    refuse(`it has version ${String(json.version)}, and this release reads version ${VERSION}`)
  return {
    types: entries(json.types, 'types').flatMap(([file, types]) =>
      entries(types, file).map(([name, list]) => ({ file, name, parameters: strings(list, name).map(toParameter) })),
    ),
    findings: entries(json.findings, 'findings').flatMap(([file, list]) =>
      strings(list, file).map((text) => ({ file, text })),
    ),
  }
}

function sortedObject<T>(entries: [string, T][]): Record<string, T> {
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)))
}

function byFile<T extends { file: string }, U>(items: T[], show: (group: T[]) => U): Record<string, U> {
  return sortedObject([...groupBy(items, ({ file }) => file)].map(([file, group]) => [file, show(group)]))
}

/** Writes the file in the encoding and with the line ends that it already has. */
export function writeBaseline(file: string, { types, findings }: Baseline): void {
  const text = toJson({
    tool: 'ts-variance',
    version: VERSION,
    types: byFile(types, (group) =>
      sortedObject(
        group.map((type) => [type.name, type.parameters.map(({ name, variance }) => `${name}: ${variance}`)]),
      ),
    ),
    findings: byFile(findings, (group) => group.map(({ text }) => text).sort(compareText)),
  })
  const bytes = fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file) : Buffer.alloc(0)
  const before = decode(bytes)
  // Found in the text, so that a baseline with a merge conflict can be written anew.
  if (before.trim() && !/"tool":\s*"ts-variance"/.test(before)) {
    throw usageError(`will not overwrite ${file}: it is not a baseline`)
  }
  writeAtomically(file, applyEdits(bytes, [{ start: 0, end: before.length, text }]))
}
