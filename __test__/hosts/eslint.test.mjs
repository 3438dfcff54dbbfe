import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { describe, test } from 'node:test'
import { checkVariance } from 'ts-variance'
import plugin from 'ts-variance/eslint'
import tseslint from 'typescript-eslint'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { node } from '../support/process.mjs'
import { CLEAN, DOUBTFUL, FAULTY, TSCONFIG } from '../support/samples.mjs'

const require = createRequire(import.meta.url)
const { recommended, strict } = plugin.configs
const projectWith = (files) => folderWith({ 'tsconfig.json': TSCONFIG, ...files })
const idsOf = (results) => results.flatMap(({ messages }) => messages.map(({ ruleId }) => ruleId))
const spyOnRequests = (t) => t.mock.method(require('../../dist/addon.js').loadAddon().Session.prototype, 'run')
const MISMATCH = 'ts-variance/annotation-mismatch'
const WHOLE = "import type { Part } from './part'\nexport interface Whole<out T> { part: Part<T> }\n"
const [PRODUCER, CONSUMER] = ['export type Part<T> = () => T', 'export type Part<T> = (value: T) => void']

test('each rule links to its page in the package', () => {
  assert.equal(Object.keys(plugin.rules).length, 13)
  for (const [code, { meta }] of Object.entries(plugin.rules)) {
    assert.match(meta.docs.url, new RegExp(`^file:.*/docs/rules/${code}\\.md$`))
    assert.ok(fs.existsSync(new URL(meta.docs.url)), meta.docs.url)
  }
})

test('says so when ESLint is too old to have `context.sourceCode`', () => {
  assert.throws(() => plugin.rules.syntax.create({ options: [] }), /needs ESLint 8\.40/)
})

for (const [version, name] of Object.entries({ 9: 'eslint-9', 10: 'eslint' })) {
  const { ESLint } = require(name)
  const linter = (folder, configs = [recommended], options = {}) =>
    new ESLint({
      cwd: folder.root,
      overrideConfigFile: true,
      overrideConfig: [{ files: ['**/*.ts'], languageOptions: { parser: tseslint.parser } }, ...configs],
      ...options,
    })

  describe(`ESLint ${version}`, () => {
    test('fails on a fault and passes without, as a command with a config file', needs('links to folders'), () => {
      assert.equal(ESLint.version.split('.')[0], version)
      const folder = projectWith({
        'eslint.config.mjs': `import tsVariance from 'ts-variance/eslint'
          import tseslint from 'typescript-eslint'
          export default [tseslint.configs.base, tsVariance.configs.recommended]`,
        'src/sink.ts': FAULTY,
      }).link('ts-variance', 'typescript-eslint')
      const lint = () => node([path.join(repository, 'node_modules', name, 'bin/eslint.js')], { cwd: folder.root })
      const { status, stdout } = lint()
      assert.equal(status, 1)
      assert.match(stdout, /sink\.ts\n +1:\d+ +error .* ts-variance\/annotation-mismatch\n/)
      folder.write({ 'src/sink.ts': CLEAN })
      assert.deepEqual(lint(), { status: 0, stdout: '', stderr: '' })
    })

    test('checks text that is not on disk, with its imports', async () => {
      const eslint = linter(projectWith({ 'part.ts': CONSUMER, 'README.md': '' }))
      for (const filePath of ['new.ts', 'new.ts', 'a.ts', 'b.ts', 'c.ts', 'd.ts', 'e.ts']) {
        assert.deepEqual(idsOf(await eslint.lintText(WHOLE, { filePath })), [MISMATCH], filePath)
      }
      for (const filePath of ['absent/new.ts', 'README.md/0.ts']) {
        assert.deepEqual(idsOf(await linter(projectWith({ 'README.md': '' })).lintText(CLEAN, { filePath })), [])
        assert.deepEqual(idsOf(await eslint.lintText(FAULTY, { filePath })), [MISMATCH], filePath)
      }
    })

    test('checks each block that a processor cuts out of a page', async () => {
      const processor = {
        preprocess: (page) => page.split('---').map((text) => ({ text, filename: 'block.ts' })),
        postprocess: (lists) => lists.flat(),
      }
      const folder = projectWith({ 'part.ts': CONSUMER, 'page.md': Array(4).fill(`${CLEAN}---${WHOLE}`).join('---') })
      const results = await linter(folder, [recommended, { files: ['*.md'], processor }]).lintFiles('page.md')
      assert.deepEqual(idsOf(results), Array(4).fill(MISMATCH))
    })

    test('`recommended` reports what the API does, at the same ranges', async () => {
      const folder = projectWith({
        'src/a.ts': `\ufeff/* 😀 */ ${FAULTY}export type Maybe<out T> = T | null\r\n`,
        'src/b.ts': DOUBTFUL,
        'src/c.ts': 'class A { run(a: string | number) {} }\nexport class B extends A { run(a: string) {} }',
      })
      const essence = ({ line, column, endLine, endColumn, message }) => ({ line, column, endLine, endColumn, message })
      const linted = (await linter(folder).lintFiles('src')).flatMap(({ filePath, messages }) =>
        messages.map((found) => [filePath, found.ruleId, found.severity === 2, essence(found)]),
      )
      const { diagnostics } = checkVariance({ cwd: folder.root })
      assert.equal(diagnostics.length, 4)
      assert.deepEqual(
        linted,
        diagnostics.map((found) => [
          found.file,
          `ts-variance/${found.code}`,
          found.severity === 'error',
          essence({ ...found, message: found.message + (found.evidence ? ` (evidence: ${found.evidence})` : '') }),
        ]),
      )
    })

    test('sees across imports, and follows the disk and unsaved text, with or without a tsconfig', async () => {
      for (const create of [projectWith, folderWith]) {
        const folder = create({ 'src/whole.ts': WHOLE, 'src/part.ts': PRODUCER })
        const eslint = linter(folder)
        assert.deepEqual(idsOf(await eslint.lintFiles('src')), [])
        folder.write({ 'src/part.ts': CONSUMER })
        assert.deepEqual(idsOf(await eslint.lintFiles('src/whole.ts')), [MISMATCH])
        assert.deepEqual(idsOf(await eslint.lintText(WHOLE.replace('out', 'in'), { filePath: 'src/whole.ts' })), [])
        assert.deepEqual(idsOf(await eslint.lintText(WHOLE, { filePath: 'src/unsaved.ts' })), [MISMATCH])
      }
    })

    test('sees a change between two runs over many files', async () => {
      const others = Array.from({ length: 10 }, (_, n) => [`src/other${n}.ts`, CLEAN])
      const folder = projectWith({ ...Object.fromEntries(others), 'src/whole.ts': WHOLE, 'src/part.ts': PRODUCER })
      const eslint = linter(folder)
      await eslint.lintFiles('src')
      folder.write({ 'src/part.ts': CONSUMER })
      assert.deepEqual(idsOf(await eslint.lintFiles('src/whole.ts')), [MISMATCH])
    })

    test('in a run over many files, checks them in few calls, and still goes by the text it is given', async (t) => {
      const names = Array.from({ length: 30 }, (_, n) => `src/${n % 2 ? 'odd' : 'even'}/file${n + 10}.ts`)
      const files = names.map((name, n) => [name, '\n'.repeat(n) + [CLEAN, FAULTY, `\ufeff${DOUBTFUL}`][n % 3]])
      const folder = projectWith(Object.fromEntries(files))
      const expected = checkVariance({ cwd: folder.root }).diagnostics
      assert.equal(expected.length, 20)
      // Holds the clock, so that a slow machine sees one run too.
      const now = performance.now()
      t.mock.method(performance, 'now', () => now)
      const asks = spyOnRequests(t)
      const eslint = linter(folder)
      const results = await eslint.lintFiles(names)
      assert.deepEqual(
        results
          .flatMap(({ filePath, messages }) => messages.map((found) => [filePath, found.line, found.column]))
          .sort(),
        expected.map(({ file, line, column }) => [file, line, column]).sort(),
      )
      assert.ok(asks.mock.callCount() > 0 && asks.mock.callCount() < 10, `${asks.mock.callCount()} calls`)

      for (const filePath of names) {
        const [{ messages }] = await eslint.lintText(FAULTY, { filePath })
        assert.deepEqual([messages.length, messages[0]?.line], [1, 1], filePath)
      }
    })

    test('a long run takes no unsaved text for that of the disk, and looks at the disk each second', async (t) => {
      const names = Array.from({ length: 20 }, (_, n) => `src/whole${n}.ts`)
      const folder = projectWith({ ...Object.fromEntries(names.map((name) => [name, WHOLE])), 'src/part.ts': PRODUCER })
      let now = performance.now() + 10_000
      t.mock.method(performance, 'now', () => now)
      const eslint = linter(folder)
      const lint = async (filePath, text) => idsOf(await eslint.lintText(text, { filePath }))
      for (const name of names.slice(0, 8)) assert.deepEqual(await lint(name, WHOLE), [], name)
      await lint('src/part.ts', CONSUMER)
      for (const name of names.slice(8, 10)) assert.deepEqual(await lint(name, WHOLE), [], name)

      folder.write({ 'src/part.ts': CONSUMER })
      for (const [index, name] of names.slice(10).entries()) {
        now += 200
        const found = await lint(name, WHOLE)
        if (index >= 5) assert.deepEqual(found, [MISMATCH], name)
      }
    })

    test('takes nothing that was checked ahead of a change for a result after it', async (t) => {
      const names = Array.from({ length: 12 }, (_, n) => `src/whole${n}.ts`)
      const folder = projectWith({ ...Object.fromEntries(names.map((name) => [name, WHOLE])), 'src/part.ts': PRODUCER })
      const now = performance.now() + 20_000
      t.mock.method(performance, 'now', () => now)
      const eslint = linter(folder)
      assert.deepEqual(idsOf(await eslint.lintFiles(names[0])), [])
      folder.write({ 'src/part.ts': CONSUMER })
      for (const name of names.slice(1)) assert.deepEqual(idsOf(await eslint.lintFiles(name)), [MISMATCH], name)
    })

    test('analyses a file once, however many rules are on', async (t) => {
      const asks = spyOnRequests(t)
      await linter(projectWith({ 'src/a.ts': CLEAN, 'src/b.ts': FAULTY }), [strict]).lintFiles('src')
      assert.equal(asks.mock.calls.filter((call) => JSON.parse(call.arguments[0]).kind === 'check').length, 2)
    })

    test('`strict` fixes annotations in, and only suggests the property form', async () => {
      const source = '\ufeff/* 😀 */ export interface Source<T> { readonly next: () => T }'
      const [{ output }] = await linter(projectWith({ 'src/a.ts': source }), [strict], { fix: true }).lintFiles('src')
      assert.equal(output, source.replace('<T>', '<out T>'))

      const method = 'export interface Listener<T> { notify(event: T): void }'
      const [{ messages }] = await linter(projectWith({ 'src/a.ts': method }), [strict]).lintFiles('src')
      const { fix, suggestions } = messages.find(({ ruleId }) => ruleId === 'ts-variance/bivariant-method')
      const { range, text } = suggestions[0].fix
      assert.equal(fix, undefined)
      assert.match(method.slice(0, range[0]) + text + method.slice(range[1]), /notify: \(event: T\) => void/)
    })

    test('refuses options, since no rule has any', async () => {
      const eslint = linter(projectWith({ 'src/a.ts': CLEAN }), [recommended, { rules: { [MISMATCH]: ['warn', {}] } }])
      await assert.rejects(eslint.lintFiles('src'), /annotation-mismatch takes no options/)
    })

    test('honours disable comments, and leaves JavaScript alone', async () => {
      const folder = projectWith({
        'src/a.ts': `// eslint-disable-next-line ${MISMATCH}\n${FAULTY}`,
        'src/b.js': "import './absent'",
      })
      const everywhere = { ...recommended, files: ['**/*.ts', '**/*.js'] }
      assert.deepEqual(idsOf(await linter(folder, [everywhere]).lintFiles('src')), [])
    })

    test('takes compiler options from its settings, and names what is wrong with them once', async () => {
      const folder = projectWith({ 'src/a.ts': FAULTY, 'loose.json': { compilerOptions: { strict: false } } })
      const lint = (settings) =>
        linter(folder, [recommended, { settings: { 'ts-variance': settings } }]).lintFiles('src')
      assert.deepEqual(idsOf(await lint({ project: 'loose.json' })), [])
      assert.deepEqual(idsOf(await lint({ compilerOptions: { strictFunctionTypes: false } })), [])
      for (const [settings, message] of [
        [{ projct: '.' }, /did you mean `project`/],
        [{ project: 'absent' }, /cannot find a tsconfig/],
      ]) {
        const [{ messages }] = await lint(settings)
        assert.equal(messages.length, 1)
        assert.match(messages[0].message, message)
      }
    })
  })
}

test('oxlint loads it as a JS plugin', needs('links to folders'), () => {
  const rules = { [MISMATCH]: 'error', 'ts-variance/missing-annotation': 'error' }
  const folder = projectWith({
    '.oxlintrc.json': { jsPlugins: ['ts-variance/eslint'], rules },
    'src/whole.ts': WHOLE,
    'src/part.ts': CONSUMER,
  }).link('ts-variance')
  const oxlint = (...args) =>
    node([path.join(repository, 'node_modules/oxlint/bin/oxlint'), 'src', '-f', 'unix', ...args], { cwd: folder.root })
  const { status, stdout } = oxlint('--fix')
  assert.equal(status, 1)
  assert.match(stdout, /whole\.ts:2:\d+: .*ts-variance\(annotation-mismatch\)/)
  assert.equal(folder.read('src/part.ts'), CONSUMER.replace('<T>', '<in T>'))
  folder.write({ 'src/whole.ts': WHOLE.replace('out', 'in') })
  assert.equal(oxlint().status, 0)
})
