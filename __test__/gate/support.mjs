import assert from 'node:assert/strict'
import { Folder, folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import { compile } from '../support/typescript.mjs'

export const BASELINE = 'ts-variance.baseline.json'
export const GET = 'readonly get: () => T'
export const PUT = 'readonly put: (value: T) => void'

/** Stands for the members of a type that is covariant in the old version and invariant in the new. */
export const BODY = '/* body */'

const filled = (files, body) =>
  Object.entries(files).map(([name, text]) => [name, typeof text === 'string' ? text.replaceAll(BODY, body) : text])
export const under = (folder, entries) => Object.fromEntries(entries.map(([name, text]) => [`${folder}/${name}`, text]))
export const oldOf = (files) => Object.fromEntries(filled(files, `{ ${GET} }`))
export const newOf = (files) => Object.fromEntries(filled(files, `{ ${GET}; ${PUT} }`))

export const library = (text) => ({ 'package.json': { name: 'lib', types: 'index.d.ts' }, 'index.d.ts': text })

/** The two versions of the package `lib`, installed for the users `old` and `new`. */
export function versions(files, changed = {}) {
  return folderWith({
    ...under('old/node_modules/lib', Object.entries(oldOf(files))),
    ...under('new/node_modules/lib', Object.entries(newOf({ ...files, ...changed }))),
  })
}

export const diff = (folder, ...args) => cli(folder, ['diff', 'old/node_modules/lib', 'new/node_modules/lib', ...args])

/** The compiler's errors for a refused assignment, and for type arguments that are wrong in kind or in number. */
const ERRORS = { 2322: 'assignment', 2344: 'arguments', 2314: 'arguments', 2315: 'arguments', 2707: 'arguments' }
const kindOf = (witness) => (witness.includes('const assigned:') ? 'assignment' : 'arguments')

/** The compiler must accept each witness against the old version, and refuse just its last line against the new. */
export function assertWitnesses(folder, diagnostics, options) {
  const witnesses = diagnostics.map(({ witness, message }) => witness ?? assert.fail(`no witness: ${message}`))
  const entries = witnesses.map((text, index) => [`use${index}.ts`, text])
  const errors = ['old', 'new'].flatMap((side) => {
    const user = new Folder(folder.path(side)).write(Object.fromEntries(entries))
    const found = compile(7, user, { module: 'preserve', skipLibCheck: true, ...options })
    return found.map(({ file, line, code }) => `${side}/${file}:${line} ${ERRORS[code] ?? code}`)
  })
  assert.deepEqual(
    errors.sort(),
    entries.map(([name, text]) => `new/${name}:${text.trimEnd().split('\n').length} ${kindOf(text)}`).sort(),
    witnesses.join('\n'),
  )
}

export function reportOf({ status, stdout, stderr }) {
  assert.ok(status < 2, stderr)
  return JSON.parse(stdout)
}

export const typesOf = (diagnostics) =>
  diagnostics.map(({ change, broken, message }) => (change ?? broken)?.type ?? message).sort()

/** The names of the types that `diff` fails on. Their witnesses are held against the compiler. */
export function provenBreaks(files, changed, options) {
  const folder = versions(files, changed)
  const { diagnostics } = reportOf(diff(folder, '-f', 'json'))
  assert.ok(diagnostics.every(({ severity }) => severity === 'error'))
  assertWitnesses(folder, diagnostics, options)
  return typesOf(diagnostics)
}
