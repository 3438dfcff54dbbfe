// The pinned compiler's variances, found as a user would: by assigning instances to each other.
import { folderWith } from '../support/folder.mjs'
import { compile } from '../support/typescript.mjs'

/** The options under which ts-variance is held against the compiler. */
export const compilerOptions = { strict: true, lib: ['esnext'], types: [] }

const ASSIGNMENTS = [
  ['Sub', 'Super'],
  ['Super', 'Sub'],
  ['Other', 'Super'],
]

function verdict([widens, narrows, replaces]) {
  if (widens && narrows) return replaces ? 'independent' : 'bivariant'
  if (widens) return 'covariant'
  return narrows ? 'contravariant' : 'invariant'
}

/** Whether `loose` allows every assignment that `strict` does. */
export const allows = (loose, strict) =>
  loose === strict ||
  strict === 'invariant' ||
  loose === 'independent' ||
  (loose === 'bivariant' && strict !== 'independent')

/** Maps `file:Type<T>` to each type parameter of a report. */
export function parametersOf({ declarations }) {
  const entries = declarations.flatMap(({ file, name, typeParameters }) =>
    typeParameters.map((parameter) => [`${file.split(/[\\/]/).pop()}:${name}<${parameter.name}>`, parameter]),
  )
  return new Map(entries)
}

/**
 * Maps `file:Type<T>` to the compiler's variance, for each of `declarations` from a report on `files`. The types must be
 * exported at the top of their modules. Arguments that break a constraint are errors on a line of their own.
 */
export function compilerVariances(files, declarations) {
  const lines = []
  const probes = declarations.flatMap(({ file, name, typeParameters }) => {
    const module = file.split(/[\\/]/).pop()
    return typeParameters.map((parameter) => {
      const instance = (marker) =>
        `import('./${module.replace(/\.ts$/, '.js')}').${name}<${typeParameters.map((it) => (it === parameter ? marker : it.name))}>`
      const numbers = ASSIGNMENTS.map(([from, to]) => {
        const parameters = ['Super', 'Sub extends Super', 'Other', ...typeParameters.map((it) => it.name)]
        lines.push(
          `export function probe${lines.length}<${parameters}>(from: ${instance(from)}, to: [${instance(to)}]) {`,
        )
        return lines.push('  to = [from] }')
      })
      return [`${module}:${name}<${parameter.name}>`, numbers]
    })
  })
  const errors = compile(6, folderWith({ ...files, 'probes.ts': lines.join('\n') }), compilerOptions)
  const refused = new Set(errors.filter(({ file }) => file === 'probes.ts').map(({ line }) => line))
  return new Map(probes.map(([key, numbers]) => [key, verdict(numbers.map((line) => !refused.has(line)))]))
}
