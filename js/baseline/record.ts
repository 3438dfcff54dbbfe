// Turns a report into the entries of a baseline.
import type { Declaration, Report } from '../../index.js'
import type { Asking } from '../asking.js'
import { memoise } from '../collections.js'
import { portablePath } from '../files/paths.js'
import { describeParameters, recordApi, type PublicType } from './api.js'
import { recordAssignments } from './assignments.js'
import { identify } from './findings.js'
import type { Baseline, RecordedType } from './format.js'
import type { Checked, CheckedPackage } from './packages.js'
import type { Way } from '../questions.js'

/** How many routes are recorded for a type that users cannot import. It is matched as long as one of them remains. */
const MOST_ROUTES = 3

export function recordByFile(declarations: Declaration[], root: string): RecordedType[] {
  const relative = memoise((file: string) => portablePath(root, file))
  return declarations
    .filter(({ exported }) => exported)
    .map(({ file, name, typeParameters }) => ({ file: relative(file), name, parameters: typeParameters }))
}

function shortest(ways: Way[]): Way[] {
  const names = ways.filter(({ isName }) => isName)
  return names.length > 0 ? names : ways.slice(0, MOST_ROUTES)
}

/** Records the public types. One that is the same under a condition as under a plain `import` is recorded once. */
function recordPublic(types: PublicType[], root: string): RecordedType[] {
  const isPlain = ({ view }: PublicType): boolean => view.condition === undefined
  const conditional = types.filter((type) => !isPlain(type))
  const plain = recordApi(types.filter(isPlain), root, shortest)
  const identity = (name: string, type: RecordedType): string => `${name}\0${describeParameters(type)}`
  const known = new Set(plain.map((type) => identity(type.name, type)))
  const others = recordApi(conditional, root, shortest)
  return [...plain, ...others.filter((type) => !known.has(identity(type.name.replace(/ \([^(]*\)$/, ''), type)))]
}

/** The public types of each package with entry points, the exported types of other files, and all the findings. */
export function* record(checked: Checked, packages: CheckedPackage[], report: Report): Asking<Baseline> {
  const { session, root, declarations } = checked
  const findings = (yield* identify(session, report.diagnostics)).map(({ diagnostic, text }) => ({
    file: portablePath(root, diagnostic.file),
    text,
    isMessage: false,
  }))
  const packaged = new Set(packages.flatMap(({ files }) => files))
  const loose = declarations.filter(({ file }) => !packaged.has(file))
  const assignments: Baseline['assignments'] = []
  for (const found of packages)
    assignments.push(...(yield* recordAssignments(checked, found, report.looseOptions !== undefined)))
  return {
    assignments,
    types: [...packages.flatMap(({ types }) => recordPublic(types, root)), ...recordByFile(loose, root)],
    findings,
  }
}
