// Each tsconfig has a program of its own, and each file is reported by one of them.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import { seeded } from '../support/random.mjs'
import { brief, built, FEED, findings, solution, tsconfig } from './support.mjs'

test('each project keeps its strictness, however it is reached', () => {
  const folder = folderWith({
    'tsconfig.json': solution('new', 'old'),
    'new/tsconfig.json': built({}, '../old'),
    'new/feed.ts': FEED,
    'old/tsconfig.json': built({ strict: false }),
    'old/feed.ts': FEED,
    'old/more.ts': 'export {}',
  })
  for (const input of [{}, { project: 'new' }, { files: ['.'] }, { files: ['old/feed.ts', 'new/feed.ts'] }]) {
    assert.deepEqual(findings(folder, input), ['new/feed.ts:1 annotation-mismatch'], JSON.stringify(input))
  }
})

test('each project keeps its library and its globals', () => {
  const use = 'export interface View<T> { readonly root: HTMLElement; readonly theme: Theme<T> }'
  const folder = folderWith({
    'tsconfig.json': solution('page', 'server'),
    'page/tsconfig.json': built({ lib: ['es2022', 'dom'] }),
    'page/theme.ts': 'interface Theme<T> { readonly get: () => T }',
    'page/view.ts': use,
    'server/tsconfig.json': built({ lib: ['es2022'] }),
    'server/theme.ts': 'interface Theme<T> { readonly put: (value: T) => void }',
    'server/view.ts': use,
  })
  const report = checkVariance({ cwd: folder.root })
  assert.deepEqual(brief(folder, report), ['server/view.ts:1 unresolved'])
  const views = report.declarations.filter(({ name }) => name === 'View')
  assert.deepEqual(
    views.map(({ typeParameters }) => typeParameters[0].variance),
    ['covariant', 'contravariant'],
  )
})

test('a file that two projects list, or that another imports, is reported once, by the nearest', () => {
  const folder = folderWith({
    'tsconfig.json': tsconfig({}, { references: [{ path: 'app' }, { path: 'old' }] }),
    'app/tsconfig.json': built({}, '../old'),
    'app/main.ts': `export * from '../old/feed'\n${FEED.replace('Feed', 'Own')}`,
    'old/tsconfig.json': built({ strict: false }),
    'old/feed.ts': FEED,
  })
  const report = checkVariance({ cwd: folder.root })
  assert.deepEqual(
    report.declarations.map(({ name }) => name),
    ['Own', 'Feed'],
  )
  assert.deepEqual(brief(folder, report), ['app/main.ts:2 annotation-mismatch'])
})

test('a file that no project lists sees the globals of its project, and declares nothing for the others', () => {
  const folder = folderWith({
    'tsconfig.json': tsconfig({ paths: { core: ['./src/core.ts'] } }, { include: ['src'] }),
    'src/core.ts': 'export interface Leaf<T> { readonly value: T }',
    'src/global.ts': 'interface Shelf<T> { readonly top: T }',
    'src/use.ts': "import type { Leaf } from 'core'\nexport type Tree<T> = Leaf<T>[]",
    'extras/shim.d.ts': "declare module 'core' { export interface Extra {} }\ninterface Stray {}",
    'extras/script.ts': 'export type Row<T> = Shelf<T>\nexport type Other = Stray',
  })
  assert.deepEqual(findings(folder, { files: ['.'] }), ['extras/script.ts:2 unresolved'])
})

test('a named file sees the augmentations and globals in the sources of its project', () => {
  const folder = folderWith({
    'tsconfig.json': tsconfig(),
    'flags.ts': `export interface Flags {}
      export type Port<T> = Flags extends { reads: true } ? { get: () => T } : { put: (value: T) => void }`,
    'setup.ts': `export {}
      declare module './flags' { interface Flags { reads: true } }
      declare global { interface Shelf<T> { readonly top: T } }`,
    'a.ts': "import type { Port } from './flags'\nexport interface Both<out T> { port: Port<T>; shelf: Shelf<T> }",
  })
  assert.deepEqual(findings(folder, { files: ['a.ts'] }), [])
  assert.deepEqual(findings(folder, { filename: 'a.ts' }), [])
  folder.remove('setup.ts')
  assert.ok(findings(folder, { files: ['a.ts'] }).includes('a.ts:2 unresolved'))
})

test('a project includes the sources that it imports, but no package, and a named file only itself', () => {
  const folder = folderWith({
    'tsconfig.json': tsconfig({}, { files: ['index.ts'] }),
    'index.ts': "export * from './feed'\nexport * as installed from 'installed'",
    'feed.ts': FEED,
    'unused.ts': FEED,
    'node_modules/installed/index.ts': FEED,
  })
  assert.deepEqual(findings(folder), ['feed.ts:1 annotation-mismatch'])
  assert.deepEqual(findings(folder, { files: ['index.ts'] }), [])
})

test('one file resolves its imports by the options of each project that uses it', () => {
  const part = (name) => ({
    [`${name}/tsconfig.json`]: tsconfig({ customConditions: [name] }),
    [`${name}/a.ts`]: "import type { Port } from 'outer'\nexport interface Named<out T> { readonly port: Port<T> }",
  })
  const folder = folderWith({
    ...part('reads'),
    ...part('writes'),
    'node_modules/outer/index.d.ts': "export * from 'inner'",
    'node_modules/inner/package.json': { exports: { reads: './reads.js', writes: './writes.js' } },
    'node_modules/inner/reads.d.ts': 'export type Port<T> = () => T',
    'node_modules/inner/writes.d.ts': 'export type Port<T> = (value: T) => void',
  })
  assert.deepEqual(findings(folder), ['writes/a.ts:2 annotation-mismatch'])
})

test('a file has the same report alone, in its project, in its repository and after edits', () => {
  const PORTS = ['() => T', '(value: T) => void', '(value: T) => T']
  for (let seed = 1; seed <= 12; seed++) {
    const { below, pick } = seeded(seed)
    const names = ['p0', 'p1', 'p2', 'p3']
    const files = { 'tsconfig.json': solution(...names) }
    const sources = names.flatMap((name) => [`${name}/a.ts`, `${name}/b.ts`])
    const text = (index) => {
      const other = index > 0 ? `import type { Part as Other } from '../${sources[below(index)]}'` : 'type Other<T> = T'
      const global = below(3) === 0 ? `declare global { interface Shelf<T> { f${index}: ${pick(PORTS)} } }` : ''
      const uses = pick(['Other<T>', 'Shelf<T>', pick(PORTS), '[Other<T>, HTMLElement]'])
      return `${other}\n${global}\nexport interface Part<${pick(['', 'in', 'out'])} T> { readonly part: ${uses} }`
    }
    names.forEach((name, index) => {
      const options = { strict: below(3) > 0, lib: pick([['es2022'], ['es2022', 'dom']]) }
      files[`${name}/tsconfig.json`] = built(options, ...names.slice(0, index).map((other) => `../${other}`))
    })
    sources.forEach((file, index) => (files[file] = text(index)))
    const folder = folderWith(files)
    const warm = createProject({ cwd: folder.root })
    for (let round = 0; round < 3; round++) {
      const whole = checkVariance({ cwd: folder.root })
      for (const file of sources) {
        // A merged type is listed once, in the first file of the run that declares it.
        const own = (list) => list.filter((item) => item.file === folder.path(file) && item.name !== 'Shelf')
        const part = ({ declarations, diagnostics }) => [own(declarations), own(diagnostics)]
        for (const input of [{ files: [file] }, { project: file.slice(0, 2) }]) {
          assert.deepEqual(part(checkVariance({ cwd: folder.root, ...input })), part(whole), `seed ${seed}, ${file}`)
        }
        if (below(3) === 0) assert.deepEqual(part(warm.check({ only: [file] })), part(whole), `seed ${seed}, ${file}`)
      }
      assert.deepEqual(warm.check(), whole, `seed ${seed}`)
      const edited = below(sources.length)
      folder.write({ [sources[edited]]: text(edited) })
    }
    warm.close()
  }
})

test('`diagnosticsOnly` gives the same diagnostics, those of a baseline too, and no declarations', () => {
  const box = 'export interface Box<T> { readonly get: () => T }\n'
  const misuse = 'declare const box: Box<unknown>\nexport const narrow: Box<string> = box\n'
  const folder = folderWith({ 'tsconfig.json': tsconfig(), 'box.ts': box })
  assert.equal(cli(folder, ['--update-baseline']).status, 0)
  folder.write({ 'box.ts': box.replace('}', '; readonly put: (value: T) => void }') + misuse + FEED })
  for (const [baseline, count] of [
    [undefined, 2],
    ['ts-variance.baseline.json', 3],
  ]) {
    const whole = checkVariance({ cwd: folder.root, baseline })
    assert.deepEqual([whole.declarations.length, whole.diagnostics.length], [2, count])
    assert.deepEqual(checkVariance({ cwd: folder.root, baseline, diagnosticsOnly: true }), {
      ...whole,
      declarations: [],
    })
  }
  assert.equal(JSON.parse(cli(folder, ['--quiet', '--format', 'json']).stdout).declarations.length, 2)
})

test('an installed module that is also a global is found by that name, though nothing imports it', () => {
  const module = (port) => `export type Port<T> = ${port}\nexport as namespace Ports`
  const folder = folderWith({
    'node_modules/@types/reads/index.d.ts': module('() => T'),
    'node_modules/@types/writes/index.d.ts': module('(value: T) => void'),
    'a.ts': 'export interface User<out T> { readonly port: Ports.Port<T> }',
  })
  const findingsWith = (...types) => {
    folder.write({ 'tsconfig.json': tsconfig({ types }) })
    return findings(folder)
  }
  assert.deepEqual(findingsWith(), ['a.ts:1 unresolved'])
  assert.deepEqual(findingsWith('reads'), [])
  assert.deepEqual(findingsWith('writes'), ['a.ts:1 annotation-mismatch'])
})
