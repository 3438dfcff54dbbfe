// Projects in which measuring a variance is nearly all of the compiler's work.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { installCompiler } from './compiler.mjs'
import { folderWith } from './folder.mjs'
import { cli, node } from './process.mjs'
import { TSC } from './typescript.mjs'

export const AUGMENTATIONS = 'src/ts-variance.d.ts'
export const LIBRARY = 'node_modules/heavy/index.d.ts'

export const OPTIONS = {
  strict: true,
  lib: ['es5'],
  module: 'preserve',
  types: [],
  skipLibCheck: true,
  noEmit: true,
}

/** Members that are covariant in `parameter`, and that cost the compiler thousands of instantiations to compare. */
export function members(parameter = 'T') {
  const member = (_, index) => `  get${index}: () => { value: ${parameter}; list: ${parameter}[]; tag: ${index} }\n`
  return Array.from({ length: 600 }, member).join('')
}

export const heavy = (head = 'export interface Big<T>', more = '') => `${head} {\n${members()}${more}}\n`

export const widening = (name = 'Big', from = "'heavy'") =>
  `import type { ${name.split('.')[0]} } from ${from}\ndeclare const narrow: ${name}<string>\nexport const wide: ${name}<string | number> = narrow\n`

/** A project with the package `heavy`, and with a compiler installed as `typescript`. */
export function project(files = {}, version = 7) {
  const folder = folderWith({
    'package.json': { private: true },
    'tsconfig.json': { compilerOptions: OPTIONS, include: ['src'] },
    'node_modules/heavy/package.json': { name: 'heavy', version: '1.0.0', types: 'index.d.ts' },
    [LIBRARY]: heavy(),
    'src/main.ts': widening(),
    ...files,
  })
  if (version) installCompiler(folder, version)
  return folder
}

/** The result of `speedup` for the only tsconfig. */
export function speedup(folder, ...args) {
  const { status, stdout, stderr } = cli(folder, ['speedup', '-f', 'json', ...args])
  assert.equal(status, 0, stderr)
  const { projects } = JSON.parse(stdout)
  assert.equal(projects.length, 1)
  return projects[0]
}

export const signatures = (list) => list.map(({ annotation }) => annotation)

/** Every file with its content, apart from the compiler. */
export function snapshot(folder, below = '') {
  const entries = fs.readdirSync(folder.path(below), { withFileTypes: true }).flatMap((entry) => {
    const name = path.posix.join(below, entry.name)
    if (entry.isDirectory()) return Object.entries(snapshot(folder, name))
    return entry.isFile() ? [[name, folder.read(name, 'latin1')]] : []
  })
  return Object.fromEntries(entries)
}

/** What TypeScript 7 says of the project, asked without `speedup`. */
export function judge(folder, ...args) {
  const flags = ['--pretty', 'false', '--extendedDiagnostics', '--singleThreaded', ...args]
  const { stdout } = node([TSC[7], ...flags], { cwd: folder.root })
  return {
    instantiations: Number(/^Instantiations: +(\d+)/m.exec(stdout)[1]),
    errors: [...stdout.matchAll(/^(\S+)\(\d+,\d+\): error (TS\d+)/gm)].map(([, file, code]) => `${file} ${code}`),
  }
}
