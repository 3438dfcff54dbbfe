// The samples in the README and the manual run, and print what the pages say.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { blocksOf, blockWith } from '../support/markdown.mjs'
import { cli, node } from '../support/process.mjs'
import { CLEAN, TSCONFIG } from '../support/samples.mjs'
import { compile, execute, TSC } from '../support/typescript.mjs'

const checkout = { root: repository }

test("the README's table is that of the example", () => {
  assert.equal(cli(checkout, ['examples']).stdout, blockWith('README.md', /sound variance/))
})

test("the README's first program compiles and crashes, and gets the finding that is shown", () => {
  const source = blockWith('README.md', /class Shelter/)
  const folder = folderWith({ 'pets.ts': source })
  const [, shown] = blockWith('README.md', /ts-variance pets\.ts/).split(/^\$ .*\n/m)
  assert.equal(cli(folder, ['pets.ts']).stdout.split('\n\n')[0], shown.trimEnd())
  assert.deepEqual(compile(7, folder), [])
  assert.throws(() => execute(source), /hound\.howl is not a function/)
})

test("each line of the README's before and after is printed by its command", needs('links to folders'), () => {
  const [, before, after] = blockWith('README.md', /explain log\.ts/).split(/^\$ .*\n/m)
  const [, faulty] = / 2 - (.*)/.exec(after)
  const folder = folderWith({
    'tsconfig.json': { compilerOptions: { noEmit: true, skipLibCheck: true } },
    'log.ts': `import { BehaviorSubject } from 'rxjs'\n${faulty}\nlog(new BehaviorSubject<number>(0))\n`,
  }).link('rxjs')
  assert.ok(node([TSC[7], '--pretty', 'false'], { cwd: folder.root }).stdout.startsWith(before))
  const printed = cli(folder, ['explain', 'log.ts:3']).stdout.split('\n')
  assert.deepEqual(
    after.split('\n').filter((line) => !printed.includes(line)),
    [],
  )
})

test('the sample of `explain` is what it prints', () => {
  assert.equal(cli(checkout, ['explain', 'Cell', 'examples']).stdout, blockWith('docs/command.md', /class Cell/))
})

test('the sample settings and baseline are what the command reads and writes', () => {
  const folder = folderWith({
    'ts-variance.config.json': blockWith('docs/command.md', /"rules"/),
    'tsconfig.build.json': TSCONFIG,
    'src/box.ts': 'export interface Box<T> { get: () => T }',
  })
  cli(folder, ['--update-baseline'])
  assert.equal(folder.read('ts-variance.baseline.json'), blockWith('docs/baseline.md', /"tool"/))
  folder.write({ 'src/box.ts': 'export interface Box<T> { get: () => T; put: (value: T) => void }' })
  assert.ok(cli(folder, ['--quiet']).stdout.startsWith(blockWith('docs/baseline.md', /^error/)))
})

test('the samples of the API run and compile', needs('links to folders'), () => {
  const folder = folderWith({ 'tsconfig.json': TSCONFIG, 'src/sink.ts': CLEAN }).link('ts-variance')
  const samples = blocksOf('docs/api.md')
  for (const { text } of samples.filter(({ language }) => language === 'js')) {
    const comments = [...text.matchAll(/^console\.log.* \/\/ (.*\n)/gm)].map(([, printed]) => printed)
    const stdout = text.includes('log(code)') ? `${blockWith('docs/api.md', /function wrap/)}\n` : comments.join('')
    assert.deepEqual(node(['--input-type=module', '-e', text], { cwd: folder.root }), { status: 0, stdout, stderr: '' })
  }
  folder.write(Object.fromEntries(samples.map(({ text, line }) => [`line${line}.mts`, text])))
  assert.deepEqual(compile(7, folder, { lib: ['es2023', 'dom'] }), [])
})
