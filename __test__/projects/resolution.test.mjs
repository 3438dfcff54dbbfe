// Each import is held against the file that TypeScript 6 itself picks for it.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'
import { checkAssignable, checkVariance, createProject } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'

/** Each says where it is, as `Where`. */
const MODULES = `
  src/plain.ts src/plain.d.ts src/view.tsx src/esm.mts src/cjs.cts src/ambient.d.mts src/folder/index.ts
  src/both.ts src/both/index.ts src/styles.d.css.ts src/dotted.name.ts src/boxed/entry.d.ts src/boxed/index.d.ts
  src/button.ts src/button.ios.ts generated/made.ts lib/tool.ts lib/deep/tool.ts fallback/other.ts
  node_modules/indexed/index.d.ts node_modules/indexed/sub.d.ts node_modules/single.d.ts
  node_modules/typed/types.d.ts node_modules/typed/index.d.ts node_modules/beside/lib/main.d.ts
  node_modules/@types/untyped/index.d.ts node_modules/@types/scope__untyped/index.d.ts
  node_modules/@scope/package/index.d.ts node_modules/versioned/new/index.d.ts node_modules/versioned/new/sub.d.ts
  node_modules/versioned/old/index.d.ts node_modules/versioned/index.d.ts
  node_modules/mapped/esm.d.mts node_modules/mapped/cjs.d.cts node_modules/mapped/index.d.ts
  node_modules/mapped/hidden.d.ts node_modules/mapped/parts/a.d.ts node_modules/mapped/parts/secret.d.ts
  node_modules/mapped/custom.d.ts node_modules/mapped/node.d.ts node_modules/mapped/recent.d.ts
  src/node_modules/nearer/index.d.ts node_modules/nearer/index.d.ts
  node_modules/.pnpm/linked@1/node_modules/linked/index.d.ts`
  .trim()
  .split(/\s+/)

const OTHER_FILES = {
  'package.json': {
    name: 'self',
    exports: { './tool': './lib/tool.js' },
    imports: { '#tool': './lib/tool.js', '#lib/*': './lib/*.js', '#package': 'indexed' },
  },
  'src/boxed/package.json': { types: 'entry.d.ts' },
  'node_modules/typed/package.json': { types: 'types.d.ts' },
  'node_modules/beside/package.json': { main: 'lib/main.js' },
  'node_modules/untyped/index.js': '',
  'node_modules/versioned/package.json': { typesVersions: { '<5': { '*': ['old/*'] }, '>=5': { '*': ['new/*'] } } },
  'node_modules/mapped/package.json': {
    exports: {
      '.': { import: './esm.mjs', require: { types: './cjs.d.cts' } },
      './parts/*': './parts/*.js',
      './parts/secret': null,
      './custom': { mine: './custom.js', node: './node.js', default: './index.js' },
      './list': ['./gone.js', './index.js'],
      './recent': { 'types@<5': './index.d.ts', 'types@>=5': './recent.d.ts' },
      './outside': '../indexed/index.js',
    },
  },
}

const SPECIFIERS = `
  ./plain ./plain.js ./plain.ts ./view ./view.js ./view.jsx ./esm.mjs ./esm ./cjs.cjs ./ambient.mjs ./folder ./folder/
  ./both ./both/ ./styles.css ./dotted.name ./boxed ./button ./made ../lib/tool ./gone lib/tool ~/tool ~/deep/tool ~/other
  ~deep indexed indexed/sub indexed/sub.js single typed beside untyped @scope/untyped @scope/package versioned versioned/sub
  mapped mapped/hidden mapped/parts/a mapped/parts/secret mapped/custom mapped/list mapped/recent mapped/outside
  nearer linked gone self/tool #tool #lib/deep/tool #package #gone`
  .trim()
  .split(/\s+/)

const MAPPING = {
  paths: { '~/*': ['./lib/*', './fallback/*'], '~/deep/*': ['./lib/*'], '~deep': ['./lib/deep/tool.ts'] },
  rootDirs: ['src', 'generated'],
  moduleSuffixes: ['.ios', ''],
}

const SETUPS = [
  ['main.ts', { module: 'preserve' }],
  ['main.cts', { module: 'preserve' }],
  ['main.ts', { module: 'preserve', customConditions: ['mine'], ...MAPPING }],
  ['main.ts', { module: 'preserve', resolvePackageJsonExports: false, preserveSymlinks: true }],
  ['main.ts', { module: 'commonjs', moduleResolution: 'bundler' }],
  ['main.ts', { module: 'nodenext' }],
  ['main.mts', { module: 'nodenext' }],
  ['main.ts', { module: 'commonjs', moduleResolution: 'node10', baseUrl: '.', ...MAPPING }],
]

const folder = folderWith({
  ...Object.fromEntries(MODULES.map((name) => [name, `export type Where = '${name}'`])),
  ...OTHER_FILES,
})
// Where no link can be made, the compiler does not find `linked` either, and the other imports are still compared.
if (!needs('links to folders').skip) {
  const target = folder.path('node_modules/.pnpm/linked@1/node_modules/linked')
  fs.symlinkSync(target, folder.path('node_modules/linked'), 'junction')
}

function compilerPick(specifier, file, compilerOptions) {
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, folder.root)
  const host = { ...ts.sys, getCurrentDirectory: () => folder.root }
  const impliedNodeFormat = ts.getImpliedNodeFormatForFile(file, undefined, host, options)
  const text = `import '${specifier}'`
  const source = ts.createSourceFile(file, text, { languageVersion: ts.ScriptTarget.Latest, impliedNodeFormat }, true)
  const mode = ts.getModeForUsageLocation(source, source.statements[0].moduleSpecifier, options)
  const found = ts.resolveModuleName(specifier, file, options, host, undefined, undefined, mode).resolvedModule
  return found && path.relative(folder.root, fs.realpathSync(found.resolvedFileName)).replaceAll('\\', '/')
}

for (const [name, compilerOptions] of SETUPS) {
  test(`imports in ${name} under ${JSON.stringify(compilerOptions)}`, () => {
    const filename = folder.path(`src/${name}`)
    const wrong = SPECIFIERS.flatMap((specifier) => {
      const source = `import type { Where } from '${specifier}'\nexport type Used<T> = [T, Where]`
      const options = { cwd: folder.root, filename, source, compilerOptions }
      const expected = compilerPick(specifier, filename, compilerOptions)
      // The one thing that is let through: a missing extension in an ES module.
      if (!expected && name === 'main.mts' && compilerPick(specifier, folder.path('src/main.ts'), compilerOptions))
        return []
      const leadsTo = (file) => checkAssignable({ ...options, from: 'Where', to: `'${file}'` }).assignable
      const isRight = expected
        ? leadsTo(expected) && !leadsTo('elsewhere')
        : checkVariance(options).diagnostics.some(({ code }) => code === 'unresolved')
      return isRight ? [] : [`${specifier} should lead to ${expected}`]
    })
    assert.deepEqual(wrong, [])
  })
}

const SINK = 'interface Sink<T> { put: (value: T) => void }'
const USER = 'export interface User<T> { readonly sink: Sink<T> }'

/** In each project, `User` of main.ts is contravariant only if `Sink` is found. */
const NAMES = {
  'a renamed re-export': {
    'main.ts': `import { Drain as Sink } from './b'\n${USER}`,
    'b.ts': "export { Sink as Drain } from './c'",
    'c.ts': `export ${SINK}`,
  },
  'a default export': { 'main.ts': `import Sink from './b'\n${USER}`, 'b.ts': `export default ${SINK}` },
  'a star export of a namespace': {
    'main.ts': `import * as all from './b'\nimport Sink = all.inner.Sink\n${USER}`,
    'b.ts': "export * as inner from './c'",
    'c.ts': `export ${SINK}`,
  },
  'export = and require': {
    'main.ts': `import Sink = require('./b')\n${USER}`,
    'b.d.ts': `${SINK}\nexport = Sink`,
  },
  'an import type': { 'main.ts': `type Sink<T> = import('./b').Sink<T>\n${USER}`, 'b.ts': `export ${SINK}` },
  'a reference to a path': { 'main.ts': `/// <reference path="b.d.ts" />\n${USER}`, 'b.d.ts': SINK },
  'a reference to types': {
    'main.ts': `/// <reference types="b" />\n${USER}`,
    'node_modules/@types/b/index.d.ts': SINK,
  },
  'the types option': {
    'tsconfig.json': { compilerOptions: { types: ['b'] } },
    'main.ts': USER,
    'node_modules/@types/b/index.d.ts': SINK,
  },
  'a declaration file of the same project': { 'tsconfig.json': {}, 'main.ts': USER, 'globals.d.ts': SINK },
  'an ambient module, before a package of that name': {
    'main.ts': `/// <reference path="b.d.ts" />\nimport { Sink } from 'b'\n${USER}`,
    'b.d.ts': `declare module 'b' { ${SINK} }`,
    'node_modules/b/index.d.ts': 'export interface Sink<T> { value: T }',
  },
  'a global augmentation in a dependency': {
    'main.ts': `import 'b'\n${USER}`,
    'node_modules/b/index.d.ts': `export {}\ndeclare global { ${SINK} }`,
  },
  'a module augmentation': {
    'main.ts': `import { Sink } from 'b'\nimport './more'\n${USER}`,
    'more.ts': `export {}\ndeclare module 'b' { ${SINK} }`,
    'node_modules/b/index.d.ts': 'export interface Sink<T> {}',
  },
  'a referenced project that is not built': {
    'tsconfig.json': { files: ['main.ts'], references: [{ path: 'b' }] },
    'main.ts': `import { Sink } from './b'\n${USER}`,
    'b/package.json': { types: 'out/index.d.ts' },
    'b/tsconfig.json': { compilerOptions: { outDir: 'out', rootDir: 'src' } },
    'b/src/index.ts': `export ${SINK}`,
  },
}

function assertFound(project) {
  const { declarations, diagnostics } = checkVariance({ cwd: project.root, files: ['main.ts'] })
  const [{ variance, approximate }] = declarations.find(({ name }) => name === 'User').typeParameters
  assert.deepEqual([variance, approximate, diagnostics], ['contravariant', false, []])
}

for (const [name, files] of Object.entries(NAMES)) {
  test(`a name is found through ${name}`, () => assertFound(folderWith(files)))
}

test(
  "a dependency's own dependency is found beside its real folder, as pnpm lays them out",
  needs('links to folders'),
  () => {
    const store = 'node_modules/.pnpm/a@1/node_modules'
    const project = folderWith({
      'main.ts': `import { Sink } from 'a'\n${USER}`,
      [`${store}/a/index.d.ts`]: "export * from 'b'",
      [`${store}/b/index.d.ts`]: `export ${SINK}`,
    })
    fs.symlinkSync(project.path(`${store}/a`), project.path('node_modules/a'), 'junction')
    assertFound(project)
  },
)

test('hundreds of imports are found in an installed folder of thousands of files, and one that is added later', () => {
  const icons = Array.from({ length: 2100 }, (_, index) => [
    `node_modules/icons/i${index}.d.ts`,
    'export type Icon = 1',
  ])
  const imports = [...Array(400).keys(), 'New'].map((id) => `export type { Icon as I${id} } from 'icons/i${id}'`)
  const folder = folderWith({ ...Object.fromEntries(icons), 'main.ts': imports.join('\n') })
  const project = createProject({ cwd: folder.root, files: ['main.ts'] })
  const found = () => project.check().diagnostics.map(({ code, line }) => [code, line])
  assert.deepEqual(found(), [['unresolved', 401]])
  folder.write({ 'node_modules/icons/iNew.d.ts': 'export type Icon = 1' })
  assert.deepEqual(found(), [])
  project.close()
})

test('`globalThis` has the variables, functions and namespaces with values that dependencies declare', () => {
  const { root: cwd } = folderWith({
    'node_modules/plain/index.d.ts':
      'declare var a: 1; declare function b(): void; declare let c: 1; declare class d {}',
    'node_modules/spaces/index.d.ts':
      'declare namespace e { const x: 1 } declare namespace f { type X = 1 } declare var g: 1, h: 1',
  })
  const source = "import 'plain'\nimport 'spaces'"
  const isProperty = (name) =>
    checkAssignable({ cwd, source, filename: 'main.ts', from: `'${name}'`, to: 'keyof typeof globalThis' }).assignable
  assert.equal([...'abcdefgh'].filter(isProperty).join(''), 'abegh')
})
