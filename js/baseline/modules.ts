// Has the addon read small modules that import from a package, as the compiler of a user would.
import { ask, type Asking } from '../asking.js'
import type { Session } from '../session.js'
import { filesOf, type PackageView } from './entries.js'
import type { Module, Package, Reading, Result } from '../questions.js'

const SPECIFIER = /(?<=from |import |import\(|require\()(?:'([^']*)'|("(?:[^"\\]|\\.)*"))/g

/** The constants of a witness that have the types of its source and its target. */
export const ASSIGNMENT: [string, string] = ['value', 'assigned']

export type Unlinked = Omit<Module, 'modules'>

/** Gives a function that adds to a module the entry points that it imports. */
export function linkTo({ entries }: Package): (module: Unlinked) => Module {
  const files = new Map(entries.map(({ specifier, file }) => [specifier, file]))
  return (module) => {
    // A quoted specifier is compared as it is written, since the text may come from a baseline that was edited.
    const written = [...module.text.matchAll(SPECIFIER)].map(([, plain, json]) => ({ plain, json }))
    const specifiers = written.flatMap(
      ({ plain, json }) => plain ?? [...files.keys()].filter((specifier) => JSON.stringify(specifier) === json),
    )
    return { ...module, modules: Object.fromEntries(specifiers.map((specifier) => [specifier, files.get(specifier)])) }
  }
}

/** One version of a package, and how it is read. */
export interface Release {
  session: Session
  view: Package
  reading: Reading
}

/** For each module, the result of each of its assignments. A result is missing where it is not certain. */
export function* verify({ session, view, reading }: Release, modules: Unlinked[]): Asking<(Result | null)[][]> {
  if (modules.length === 0 || view.entries.length === 0) return modules.map(() => [])
  const witnesses = modules.map(linkTo(view))
  const answers = yield* ask(session, { kind: 'verify', only: filesOf(view), reading, witnesses })
  return modules.map((_, index) => answers.find((results) => results[index]?.some(Boolean))?.[index] ?? [])
}

/** Makes a witness resolve its imports as the users do for whom the conditions hold. */
export function underCondition(text: string, { condition }: Partial<PackageView>): string {
  const conditions = condition?.split(', ') ?? []
  const custom = conditions.filter((name) => name !== 'require').map((name) => JSON.stringify(name))
  const comment = `// With the condition${custom.length > 1 ? 's' : ''} ${custom.join(', ')} in customConditions.\n`
  const mode = "{ 'resolution-mode': 'require' }"
  const resolved = conditions.includes('require')
    ? text
        .replace(/^import type .* from .*$/gm, `$& with ${mode}`)
        .replace(/\bimport\(('[^']*')\)/g, `import($1, { with: ${mode} })`)
    : text
  return custom.length > 0 ? comment + resolved : resolved
}
