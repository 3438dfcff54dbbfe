import assert from 'node:assert/strict'
import fs from 'node:fs'
import { test } from 'node:test'
import { checkVariance, checkVarianceAsync } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { cli, npm } from '../support/process.mjs'
import { FAULTY, TSCONFIG } from '../support/samples.mjs'
import { compile } from '../support/typescript.mjs'

const FILE = 'ts-variance.baseline.json'
const box = (members) => `export interface Box<T> {\n  ${members.join('\n  ')}\n}\n`
const [GET, PUT, METHOD] = ['get: () => T', 'put: (value: T) => void', 'take(value: T): void']

function recorded(files) {
  const folder = folderWith({ 'tsconfig.json': TSCONFIG, ...files })
  assert.equal(cli(folder, ['--update-baseline']).status, 0)
  return folder
}

const findings = (folder, options) => checkVariance({ cwd: folder.root, baseline: FILE, ...options }).diagnostics
const messages = (folder, options) => findings(folder, options).map(({ message }) => message)

test('the file is sorted and versioned, and has no absolute path, line number or private type', () => {
  const files = {
    'src/z.ts': `${FAULTY}export type Alias<A, B> = (a: A) => B\ntype Own<T> = T`,
    'src/a.ts': box([GET]),
  }
  const text = recorded(files).read(FILE)
  const expected = {
    tool: 'ts-variance',
    version: 2,
    types: {
      'src/a.ts': { Box: ['T: covariant'] },
      'src/z.ts': { Alias: ['A: contravariant', 'B: covariant'], Sink: ['T: covariant'] },
    },
    findings: { 'src/z.ts': ['annotation-mismatch in Sink: out $T1'] },
  }
  assert.equal(text, `${JSON.stringify(expected, null, 2)}\n`)
  assert.equal(recorded({ ...files, 'src/z.ts': `\n\n${files['src/z.ts']}` }).read(FILE), text)
})

test('accepted findings pass wherever they move, and a new one fails', () => {
  const folder = recorded({ 'src/a.ts': FAULTY })
  assert.equal(cli(folder).status, 1)
  folder.write({ 'src/a.ts': `// moved\n\n${FAULTY}` })
  assert.equal(cli(folder, ['--baseline', `../${FILE}`], { cwd: folder.path('src') }).status, 0)
  folder.write({ 'src/b.ts': FAULTY })
  const { status, stdout } = cli(folder, ['--baseline', FILE])
  assert.equal(status, 1)
  assert.match(stdout, /--> src\/b\.ts[^]*1 error/)
})

test('one recorded finding accepts one diagnostic', () => {
  const line = (name) => `export type ${name}<T> = [T, Nowhere]\n`
  const folder = recorded({ 'src/a.ts': line('A') })
  folder.write({ 'src/a.ts': line('A') + line('B') })
  assert.equal(checkVariance({ cwd: folder.root }).diagnostics.length, 2)
  assert.equal(findings(folder).length, 1)
})

test('a change that allows less names the member that caused it', async () => {
  const folder = recorded({ 'src/box.ts': box([GET]) })
  folder.write({ 'src/box.ts': box([GET, METHOD, PUT]) })
  const [{ code, severity, line, message, related }, ...rest] = findings(folder)
  assert.deepEqual([code, severity, line, related[0].line, rest], ['variance-changed', 'error', 1, 4, []])
  assert.equal(message, '`T` of `Box` was covariant and is now invariant: `put` uses it in an input position')
  assert.deepEqual((await checkVarianceAsync({ cwd: folder.root, baseline: FILE })).diagnostics, findings(folder))
  assert.equal(cli(folder, ['--baseline', FILE]).status, 1)
  assert.equal(findings(folder, { rules: { 'variance-changed': 'warn' } })[0].severity, 'warning')
  assert.deepEqual(findings(folder, { rules: { 'variance-changed': 'off' } }), [])
})

test('of all changes between two variances, just those that lose an assignment are reported', () => {
  const bodies = { independent: [], bivariant: [METHOD], covariant: [GET], contravariant: [PUT], invariant: [GET, PUT] }
  const harmless = {
    independent: ['independent'],
    bivariant: ['independent', 'bivariant'],
    covariant: ['independent', 'bivariant', 'covariant'],
    contravariant: ['independent', 'bivariant', 'contravariant'],
    invariant: Object.keys(bodies),
  }
  for (const [before, members] of Object.entries(bodies)) {
    const folder = recorded({ 'src/box.ts': box(members) })
    const passes = (after) => findings(folder.write({ 'src/box.ts': box(bodies[after]) })).length === 0
    assert.deepEqual(Object.keys(bodies).filter(passes), harmless[before], before)
  }
})

test('a use that the compiler overlooks is not named as the cause', () => {
  for (const [before, after, cause] of [
    [[GET], ['value: T', 'readonly later: { readonly put: (value: T) => void }'], '`later` uses it in an input'],
    [[PUT], [PUT, 'readonly later: { readonly get: () => T }'], '`later` uses it in an output'],
    [[], [METHOD], '`take` uses it'],
  ]) {
    const folder = recorded({ 'src/box.ts': box(before) })
    const [message] = messages(folder.write({ 'src/box.ts': box(after) }))
    assert.ok(message.includes(cause), message)
  }
})

test('a change to a type with long names has a short message, and the whole one in a note', () => {
  const named = (members) => box(members).replace('Box', 'Box'.repeat(60)).replace('put', 'put'.repeat(60))
  const folder = recorded({ 'src/box.ts': named([GET]) })
  const [{ message, notes }] = findings(folder.write({ 'src/box.ts': named([GET, PUT]) }))
  assert.match(message, /^`T` of `Box\w+\.\.\.\w+` was covariant and is now invariant: `put\w+\.\.\.\w+` uses it/)
  assert.ok(message.length <= 240 && notes[0].includes('put'.repeat(60)), message)
})

test('an annotation is named as the cause', () => {
  const folder = recorded({ 'src/box.ts': box([GET]) })
  folder.write({ 'src/box.ts': box([GET]).replace('<T>', '<in out T>') })
  assert.deepEqual(messages(folder), ['`T` of `Box` was covariant and is now invariant: it is annotated `in out`'])
})

test('a type is followed to another file and through a renamed parameter, but not to a new namesake', () => {
  const folder = recorded({ 'src/box.ts': box([GET]) })
  folder.write({ 'src/moved.ts': box([GET, PUT]).replaceAll('T', 'Item') })
  assert.deepEqual(messages(folder), [])
  assert.deepEqual(messages(folder, { files: ['src/moved.ts'] }), [])
  folder.remove('src/box.ts')
  assert.match(messages(folder).join(), /^`Item` of `Box` was covariant/)
})

test('a file that cannot be analysed is never recorded as accepted, nor are its types dropped', () => {
  const folder = recorded({ 'src/box.ts': box([GET]) })
  const before = folder.read(FILE)
  for (const [code, text] of [
    ['syntax', 'export interface Box<T> { get: ('],
    ['limit', `${box([GET])}\ntype Deep = ${'['.repeat(2000)}${']'.repeat(2000)}`],
  ]) {
    folder.write({ 'src/box.ts': text })
    const { status, stdout, stderr } = cli(folder, ['--update-baseline'])
    assert.equal(status, 1)
    assert.ok(stdout.includes(`error[${code}]`), stdout)
    assert.match(stderr, /baseline was not written/)
    assert.equal(folder.read(FILE), before)
  }
})

test('an update of some paths keeps the entries of the others', () => {
  const folder = recorded({ 'src/a.ts': box([GET]), 'src/b.ts': box([GET]) })
  folder.write({ 'src/a.ts': box([PUT]), 'src/b.ts': box([PUT]) })
  cli(folder, ['--update-baseline', 'src/a.ts'])
  const expected = { 'src/a.ts': { Box: ['T: contravariant'] }, 'src/b.ts': { Box: ['T: covariant'] } }
  assert.deepEqual(JSON.parse(folder.read(FILE)).types, expected)
})

test('an update keeps the encoding, line ends and mode', () => {
  const folder = recorded({ 'src/box.ts': box([GET]) })
  const encode = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')
  const text = folder.read(FILE)
  folder.write({ [FILE]: encode(text), 'src/box.ts': box([PUT]) })
  fs.chmodSync(folder.path(FILE), 0o640)
  const { mode } = fs.statSync(folder.path(FILE))
  assert.equal(findings(folder).length, 1)
  cli(folder, ['--update-baseline'])
  assert.deepEqual(folder.read(FILE, null), encode(text.replace('covariant', 'contravariant')))
  assert.equal(fs.statSync(folder.path(FILE)).mode, mode)
})

test('a baseline that is missing, foreign, newer or damaged is a wrong call', () => {
  const folder = recorded({ 'src/box.ts': box([GET]) })
  const good = JSON.parse(folder.read(FILE))
  folder.write({ 'newer.json': { ...good, version: 3 }, 'odd.json': { ...good, types: { a: { B: ['T: big'] } } } })
  for (const [args, message] of [
    [['--baseline', 'absent.json'], /write it with `ts-variance --update-baseline`/],
    [['--baseline', 'tsconfig.json'], /not written by ts-variance/],
    [['--baseline', 'tsconfig.json', '--update-baseline'], /will not overwrite/],
    [['--baseline', 'newer.json'], /version 3/],
    [['--baseline', 'odd.json'], /`T: big`/],
  ]) {
    const { status, stderr } = cli(folder, args)
    assert.equal(status, 2)
    assert.match(stderr, message)
  }
  assert.deepEqual(JSON.parse(folder.read('tsconfig.json')), TSCONFIG)
})

test('diff lists every change between two folders, and fails on those that allow less', () => {
  const folder = folderWith({ 'old/box.ts': box([GET]) + FAULTY, 'new/lib/box.ts': box([GET, PUT]) + FAULTY })
  const tightened = cli(folder, ['diff', 'old', 'new'])
  assert.equal(tightened.status, 1)
  assert.match(tightened.stdout, /Box +T +covariant +invariant\n[^]*`put` uses it/)
  assert.match(tightened.stdout, /\n2 types compared, 1 changed variance, 1 error, 0 warnings\n$/)
  const loosened = cli(folder, ['diff', 'new', 'old'])
  assert.equal(loosened.status, 0)
  assert.match(loosened.stdout, /Box +T +invariant +covariant\n/)
})

test('diff of source against built declarations finds what dropped private types lose', () => {
  const folder = folderWith({ 'src/ticket.ts': `export class Ticket<S> { private state?: S }\n${box([GET])}` })
  const emit = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: 'src', outDir: 'dist' }
  assert.deepEqual(compile(7, folder, emit), [])
  const { status, stdout } = cli(folder, ['diff', 'src', 'dist'])
  assert.equal(status, 1)
  assert.match(stdout, /`S` of `Ticket` is covariant in the source but independent in the built .*write `out S`/)
  folder.write({ 'src/ticket.ts': folder.read('src/ticket.ts').replace('<S>', '<out S>') })
  compile(7, folder, emit)
  assert.equal(cli(folder, ['diff', 'src', 'dist']).status, 0)
})

test('diff installs packed versions of a package', () => {
  const folder = folderWith()
  for (const [version, members] of Object.entries({ '1.0.0': [GET], '2.0.0': [GET, PUT] })) {
    folder.write({ 'package.json': { name: 'boxes', version, files: ['*.d.ts'] }, 'index.d.ts': box(members) })
    assert.equal(npm(['pack'], { cwd: folder.root }).status, 0)
  }
  const { status, stdout, stderr } = cli(folder, ['diff', 'boxes-1.0.0.tgz', 'boxes-2.0.0.tgz'])
  assert.equal(status, 1, stderr)
  assert.match(stdout, /was covariant and is now invariant: `put`[^]*3 \| +put: \(value: T\) => void/)
})
