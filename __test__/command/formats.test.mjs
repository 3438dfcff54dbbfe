import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import Ajv from 'ajv'
import { checkVariance } from 'ts-variance'
import { PADS, projectWithEvidence } from '../support/evidence.mjs'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import { CLEAN, DOUBTFUL, FAULTY } from '../support/samples.mjs'

const require = createRequire(import.meta.url)
const ajv = new Ajv({ schemaId: 'auto', format: 'full', allErrors: true })
ajv.addMetaSchema(require('ajv/lib/refs/json-schema-draft-04.json'))
const isSarif = ajv.compile(require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'))

function sarif(folder, args, options) {
  const log = JSON.parse(cli(folder, ['--format', 'sarif', ...args], options).stdout)
  assert.ok(isSarif(log), ajv.errorsText(isSarif.errors))
  assert.ok(!isSarif({ ...log, runs: [{}] }), 'the schema can refuse')
  return log.runs[0]
}

test('SARIF is valid, and holds each diagnostic at its place', () => {
  const folder = folderWith({ 'a b/[é]#.ts': FAULTY, 'doubt.ts': DOUBTFUL })
  const { results, tool, originalUriBaseIds } = sarif(folder, ['.'])
  const found = results.map(({ ruleIndex, level, message, locations: [{ physicalLocation }] }) => {
    const { artifactLocation, region } = physicalLocation
    const file = fileURLToPath(new URL(artifactLocation.uri, originalUriBaseIds[artifactLocation.uriBaseId].uri))
    return [tool.driver.rules[ruleIndex].id, level, message.text, file, region.startLine, region.startColumn]
  })
  const { diagnostics } = checkVariance({ files: [folder.root] })
  assert.equal(diagnostics.length, 2)
  assert.deepEqual(
    found,
    diagnostics.map(({ code, severity, message, file, line, column }) => [code, severity, message, file, line, column]),
  )
})

test('SARIF is valid without findings, and for files outside the folder', () => {
  const folder = folderWith({ 'clean.ts': CLEAN })
  assert.deepEqual(sarif(folder, ['.']).results, [])
  const [{ locations }] = sarif(folder, [folderWith({ 'bad.ts': FAULTY }).root]).results
  assert.match(locations[0].physicalLocation.artifactLocation.uri, /^file:.*\/bad\.ts$/)
})

test('SARIF paths start from the repository, and each rule has a full description', () => {
  const folder = folderWith({ 'packages/a/feed.ts': FAULTY })
  const uriWith = (env) => {
    const { results, tool } = sarif(folder, ['.'], { cwd: folder.path('packages/a'), env })
    for (const { fullDescription } of tool.driver.rules) assert.match(fullDescription.text, /\w\.$/)
    return results[0].locations[0].physicalLocation.artifactLocation.uri
  }
  assert.equal(uriWith({ GITHUB_WORKSPACE: folder.root }), 'packages/a/feed.ts')
  assert.equal(uriWith({}), 'feed.ts')
  folder.write({ '.git/HEAD': '' })
  assert.equal(uriWith({}), 'packages/a/feed.ts')
})

test('SARIF carries fixes', () => {
  const source = 'export interface Source<T> { next: () => T }'
  const [{ fixes }] = sarif(folderWith({ 'a.ts': source }), ['.', '--rule', 'missing-annotation=warn']).results
  const [{ deletedRegion, insertedContent }] = fixes[0].artifactChanges[0].replacements
  const fixed = [...source].toSpliced(deletedRegion.charOffset, deletedRegion.charLength, insertedContent.text).join('')
  assert.equal(fixed, source.replace('<T>', '<out T>'))
})

test('SARIF has the evidence of each finding, its path as a code flow, and the counts of those left out', () => {
  const folder = projectWithEvidence()
  const { results, properties, originalUriBaseIds } = sarif(folder, ['--evidence', 'possible'])
  assert.deepEqual(properties, { leftOut: { possible: 0, none: 1 } })
  const [possible, crash] = results
  assert.deepEqual([possible.properties, possible.codeFlows], [{ evidence: 'possible' }, undefined])
  assert.deepEqual(crash.properties, { evidence: 'reached' })
  const steps = crash.codeFlows[0].threadFlows[0].locations.map(({ location: { physicalLocation, message } }) => {
    const { artifactLocation, region } = physicalLocation
    const file = fileURLToPath(new URL(artifactLocation.uri, originalUriBaseIds.SRCROOT.uri))
    return [file, region.startLine, region.startColumn, message.text]
  })
  const [{ path }] = checkVariance({ cwd: folder.root, evidence: 'reached' }).diagnostics
  assert.deepEqual(
    steps,
    path.map(({ file, line, column, message }) => [file, line, column, message]),
  )
})

test('the github format is one workflow command for each finding, with paths from the checkout', () => {
  const folder = folderWith({ 'app/a,b%.ts': FAULTY, 'app/doubt.ts': DOUBTFUL })
  const options = { cwd: folder.path('app'), env: { GITHUB_WORKSPACE: folder.root } }
  const { status, stdout } = cli(folder, ['.', '--format', 'github'], options)
  const [error, warning, ...rest] = stdout.split('\n')
  assert.match(
    error,
    /^::error file=app\/a%2Cb%25\.ts,line=1,.*,title=ts-variance\(annotation-mismatch\)::app\/a,b%25\.ts:1:\d+: \S/,
  )
  assert.match(warning, /^::warning file=app\/doubt\.ts,line=1,endLine=1,col=51,endColumn=58,title=.*`Nowhere`/)
  assert.deepEqual({ status, rest }, { status: 1, rest: ['ts-variance: 1 error, 1 warning', ''] })
})

const manyFaults = (errors, warnings) =>
  folderWith({
    'a.ts': Array.from({ length: warnings }, (_, n) => `export type Doubt${n} = Nirgendwö${n}`).join('\n'),
    'b.ts': Array.from({ length: errors }, (_, n) => `export interface Feed${n}<out T> { put: (it: T) => void }`).join(
      '\n',
    ),
  })

test('the github format says when there are more findings than annotations', () => {
  const { stdout } = cli(manyFaults(11, 0), ['.', '-f', 'github'])
  assert.match(stdout, /\nts-variance: 11 errors, 0 warnings; GitHub annotates only 10 of each.*\n$/)
})

test('Markdown fits in a comment, gives the room to errors, and counts what it cuts', () => {
  const markdown = (errors, warnings) => cli(manyFaults(errors, warnings), ['.', '-f', 'markdown']).stdout
  const page = markdown(20, 2000)
  assert.ok(Buffer.byteLength(page) < 65_536)
  const rows = (level) => page.match(RegExp(`^\\| ${level} `, 'gm')).length
  assert.equal(rows('error'), 20)
  assert.match(page, RegExp(`\nNot shown, .*: ${2000 - rows('warning')} warnings\\.`))
  assert.doesNotMatch(markdown(20, 20), /Not shown/)
})

test('no text from the code is a link in SARIF', () => {
  const names = ['[a](b)', '[a[0]](b)', '\\[a\\](b)', '[a\\\\](b)', 'list[]']
  const folder = folderWith({
    'a.ts': names.map((name, n) => `export type { T${n} } from ${JSON.stringify(name)}`).join('\n'),
  })
  const texts = sarif(folder, ['.']).results.map(({ message }) => message.text)
  const messages = checkVariance({ files: [folder.root] }).diagnostics.map(({ message }) => message)
  assert.equal(texts.length, names.length)
  assert.deepEqual(
    texts.map((text) => text.replace(/\\(.)/g, '$1')),
    messages,
  )
  for (const text of texts.slice(0, -1)) assert.doesNotMatch(text.replace(/\\./g, ''), /[[\]]/)
  assert.equal(texts.at(-1), messages.at(-1))
})

test('control characters in names stay text in every format', () => {
  const name = String.raw`\u001b[2J\u009b\u202e\n::error::second line`
  const source = `export interface Sink<out T> { "${name}": (value: T) => void } // \x1b[2J\u202e
    export type { Absent } from "${name}"`
  const folder = folderWith({ 'a\u202e.ts': source })
  const calls = ['pretty', 'json', 'github', 'sarif'].map((format) => ['.', '--format', format])
  for (const args of [...calls, ['explain', 'Sink', '.']]) {
    const { stdout } = cli(folder, args)
    assert.match(stdout, /second line/, args.join(' '))
    assert.doesNotMatch(stdout.replaceAll('\n', ''), /[\p{Cc}\p{Bidi_Control}]/u, args.join(' '))
    assert.doesNotMatch(stdout, /^\s*::error::/m, args.join(' '))
  }
  assert.deepEqual(JSON.parse(cli(folder, ['.', '-f', 'json']).stdout), checkVariance({ files: [folder.root] }))
})

test('text from the code stays text in the steps of a path', () => {
  const value = String.raw`'\u001b[2J\u202e | <b>@a [x](y) \n::error::second line'`
  const source = PADS.replace('(string | null)[]', `('Ada' | ${value})[]`)
    .replace('push(null)', `push(${value})`)
    .replace('string[]', "'Ada'[]")
  const folder = folderWith({ 'a\u202e.ts': source })
  const [{ path }] = checkVariance({ files: [folder.root] }).diagnostics
  assert.match(path.map(({ message }) => message).join(), /<b>@a/)
  const [pretty, github, markdown] = ['pretty', 'github', 'markdown'].map(
    (name) => cli(folder, ['.', '-f', name]).stdout,
  )
  const flows = JSON.stringify(sarif(folder, ['.']).results[0].codeFlows)
  for (const output of [pretty, github, markdown, flows]) {
    assert.doesNotMatch(output.replaceAll('\n', ''), /[\p{Cc}\p{Bidi_Control}]/u)
    assert.doesNotMatch(output, /^\s*::error::/m)
  }
  assert.doesNotMatch(markdown, /<b>|@a|\[x\]/)
  assert.equal(/^\| error.*/m.exec(markdown)[0].split(' | ').length, 4)
  assert.doesNotMatch(flows, /\[x\]\(y\)/)
})

test('findings with one cause are printed once, and the formats for programs keep each', () => {
  const heirs = ['A', 'B', 'C'].map(
    (name) => `export class ${name} extends Shape { override draw(on: { is${name}: true }): void {} }`,
  )
  const source = [
    'class Shape { draw(on: object): void {} }',
    ...heirs,
    'export interface Feed<out T> { put: (it: T) => void }',
  ]
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': source.join('\n') })
  const { stdout } = cli(folder)
  assert.deepEqual(stdout.match(/^error\[[\w-]+\]/gm), ['error[annotation-mismatch]', 'error[unsound-override]'])
  assert.match(stdout, /\ncause: a\.ts:1:20: `Shape\.draw` promises to take any `object`; .*type parameter/)
  assert.match(stdout, /\n2 more findings with this cause .*\n {2}a\.ts:3:41 {2}a\.ts:4:41\n[^]*, 4 errors,/)
  assert.equal(cli(folder, ['--all']).stdout.match(/^error\[/gm).length, 4)
  assert.equal(cli(folder, ['-f', 'github']).stdout.match(/^::error/gm).length, 4)
  assert.equal(JSON.parse(cli(folder, ['-f', 'sarif']).stdout).runs[0].results.length, 4)
})
