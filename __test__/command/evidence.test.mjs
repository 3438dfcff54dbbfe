// How the command shows crashes and their paths, and what it does with weaker findings.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { renderDiagnostic } from '../../dist/output/diagnostic.js'
import { noColour } from '../../dist/output/style.js'
import { View } from '../../dist/output/view.js'
import { applying, evidenceIn, OVERRIDES, PADS, projectWithEvidence } from '../support/evidence.mjs'
import { folderWith } from '../support/folder.mjs'
import { blockWith } from '../support/markdown.mjs'
import { cli, command, start } from '../support/process.mjs'
import { FAULTY } from '../support/samples.mjs'

const SETTINGS = 'ts-variance.config.json'
const LEFT_OUT = '; 2 findings left out for weak evidence (1 possible, 1 none)'

/** The file and line of each finding that is printed in full. */
const printedIn = (stdout) =>
  [...stdout.matchAll(/^(?:error|warning)\[.*\n *--> (.*:\d+):/gm)].map(([, place]) => place)
const stepNumbersIn = (stdout) => [...stdout.matchAll(/^ +\| +[-^]+ (\d+)\. /gm)].map(([, number]) => Number(number))

test('crashes come first, each with its path, and weaker findings are counted', () => {
  const folder = projectWithEvidence({ 'src/a.ts': FAULTY, 'src/z.ts': PADS })
  const { status, stdout } = cli(folder)
  assert.deepEqual([status, printedIn(stdout)], [1, ['src/rules.ts:4', 'src/z.ts:3', 'src/a.ts:1']])
  assert.match(stdout, /--> src\/main\.ts:[^]*\n\d \| const apply = .*\n +\| +-+ \d\. /)
  assert.ok(
    stdout.endsWith(
      `\n\n${blockWith('docs/command.md', /with weak evidence/)}\n1 generic type, 5 errors, 0 warnings\n`,
    ),
  )
  assert.ok(cli(folder, ['--quiet']).stdout.endsWith(blockWith('docs/command.md', /with weak evidence/)))
})

test('crashes with one cause are not grouped', () => {
  const { stdout } = cli(projectWithEvidence({ 'src/main.ts': applying('Long', 'Short') }))
  assert.deepEqual(printedIn(stdout), ['src/rules.ts:3', 'src/rules.ts:4'])
  assert.match(stdout, /\n1 error with weak evidence[^]*unless `--evidence possible`/)
})

test('a level on the command line, or --all, prints the weaker findings with their evidence', () => {
  const folder = projectWithEvidence()
  for (const [args, lines] of [
    [['--all'], [4, 3, 2]],
    [
      ['--evidence', 'none'],
      [4, 3, 2],
    ],
    [
      ['--evidence', 'possible'],
      [4, 3],
    ],
  ]) {
    const { stdout } = cli(folder, args)
    assert.deepEqual(
      printedIn(stdout),
      lines.map((line) => `src/rules.ts:${line}`),
    )
    assert.deepEqual(
      stdout.match(/^evidence: \w+/gm),
      ['evidence: possible', 'evidence: none'].slice(0, lines.length - 1),
    )
    assert.doesNotMatch(stdout, /with weak evidence/)
  }
})

test('without a crash, weaker findings are folded only when they are many, and the weakest first', () => {
  const outputFor = (copies) => {
    const files = Array.from({ length: copies }, (_, index) => [`${index}.ts`, OVERRIDES])
    const { status, stdout } = cli(folderWith(Object.fromEntries(files)), ['.'])
    assert.equal(status, 1)
    return [printedIn(stdout).length, /^\d+ errors with weak evidence/m.exec(stdout)?.[0]]
  }
  assert.deepEqual(outputFor(5), [10, undefined])
  assert.deepEqual(outputFor(6), [6, '6 errors with weak evidence'])
  assert.deepEqual(outputFor(11), [0, '33 errors with weak evidence'])
})

test('folded warnings are not said to fail the run', () => {
  const { stdout } = cli(projectWithEvidence(), ['--rule', 'unsound-override=warn'])
  assert.match(stdout, /\n2 warnings with weak evidence/)
  assert.doesNotMatch(stdout, /fail the run/)
})

test('a long path is shortened in the middle, unless --all is given', () => {
  const hops = Array.from({ length: 14 }, (_, n) => `function hop${n}(list: (string | null)[]) { hop${n + 1}(list) }\n`)
  const folder = folderWith({
    'a.ts': PADS.replace('function pad', 'function hop14').replace('pad(', 'hop0(') + hops.join(''),
  })
  const all = stepNumbersIn(cli(folder, ['a.ts', '--all']).stdout)
  assert.ok(all.length > 14)
  assert.deepEqual(
    all,
    all.map((_, index) => index + 1),
  )
  assert.deepEqual(stepNumbersIn(cli(folder, ['explain', 'a.ts:3', 'a.ts', '--all']).stdout), all)

  const { stdout } = cli(folder, ['a.ts'])
  assert.deepEqual(stepNumbersIn(stdout), [...all.slice(0, 4), ...all.slice(-5)])
  assert.match(
    stdout,
    RegExp(` 4\\. .*\n +\\| … ${all.length - 9} more steps \\(\`ts-variance --all\` shows each\\)\n`),
  )
  assert.match(cli(folder, ['a.ts', '-f', 'github']).stdout, RegExp(`%0A… ${all.length - 5} more steps%0A`))
  assert.match(cli(folder, ['a.ts', '-f', 'markdown']).stdout, RegExp(`<br>… ${all.length - 5} more steps<br>`))
})

test("no place is printed twice, and a shortened path keeps the finding's own", () => {
  const folder = folderWith({ 'a.ts': 'x\n'.repeat(30) })
  const at = (line, message) => ({ file: folder.path('a.ts'), line, column: 1, endLine: line, endColumn: 2, message })
  const path = Array.from({ length: 20 }, (_, index) => at(index + 1, 'hop')).toSpliced(1, 0, at(1, 'again'))
  const found = { ...at(9, 'harm'), code: 'unsound-assignment', severity: 'error', evidence: 'reached', path }
  const text = renderDiagnostic(
    { ...found, related: [at(20, 'twice'), at(25, 'aside')] },
    new View(folder.root, noColour),
  )
  assert.deepEqual(
    [...text.matchAll(/^ +\| (.*?)(?: \(.*)?$/gm)].map(([, label]) => label),
    [
      ...['- 1. hop; again', '- 2. hop', '- 3. hop', '- 4. hop', '… 4 more steps', '^ 9. hop', '… 6 more steps'],
      ...['- 16. hop', '- 17. hop', '- 18. hop', '- 19. hop', '- 20. hop', '- aside'],
    ],
  )
})

test('the setting decides the status, and every format counts what it leaves out', () => {
  const folder = projectWithEvidence({ [SETTINGS]: { evidence: 'reached' } })
  const output = (...args) => cli(folder, args).stdout
  assert.ok(output().endsWith(`\n0 generic types, 1 error, 0 warnings${LEFT_OUT}\n`))
  assert.ok(output('-f', 'markdown').startsWith(`### ts-variance: 0 generic types, 1 error, 0 warnings${LEFT_OUT}\n`))
  assert.ok(output('-f', 'github').endsWith(`\nts-variance: 1 error, 0 warnings${LEFT_OUT}\n`))
  assert.deepEqual(JSON.parse(output('-f', 'json')), checkVariance({ cwd: folder.root, evidence: 'reached' }))
  assert.deepEqual(evidenceIn(JSON.parse(output('-f', 'json', '--fix'))), ['4 reached'])
  assert.match(output('explain', 'src/rules.ts:2'), /\nevidence: none /)

  folder.remove('src/main.ts')
  assert.deepEqual(cli(folder, ['--quiet']), { status: 0, stdout: '', stderr: '' })
  assert.match(output('-f', 'github'), /^ts-variance: 0 errors, 0 warnings; 3 findings left out/)
  assert.equal(cli(folder, ['--evidence', 'possible']).status, 1)
})

test('annotations and Markdown have the crash first, with its path, and the evidence of the others', () => {
  const folder = projectWithEvidence()
  const annotations = cli(folder, ['-f', 'github']).stdout.match(/^::error.*/gm)
  const rows = cli(folder, ['-f', 'markdown']).stdout.match(/^\| error.*/gm)
  assert.match(annotations[0], /line=4,.*%0Asrc\/main\.ts:\d+:\d+: \d\. /)
  assert.match(rows[0], /`src\/rules\.ts:4:\d+` \|.*<br>\d\. [^<]*\(`src\/main\.ts:\d+:\d+`\)<br>/)
  for (const entries of [annotations, rows]) {
    assert.deepEqual(
      entries.map((entry) => /evidence: (\w+)/.exec(entry)?.[1]),
      [undefined, 'possible', 'none'],
    )
  }
})

test('watch mode follows the setting, and a new caller', async (t) => {
  const folder = projectWithEvidence({ [SETTINGS]: { evidence: 'possible' } })
  const watching = start(t, folder, [command, '--watch'])
  await watching.expect(/2 errors, 0 warnings; 1 finding left out[^]*Watching/)
  folder.write({ [SETTINGS]: { evidence: 'reached' } })
  await watching.expect(/1 error, 0 warnings; 2 findings left out[^]*Watching/)
  folder.write({ 'src/main.ts': applying('Long', 'Short') })
  await watching.expect(/2 errors, 0 warnings; 1 finding left out/)
})

test('a wrong level is named, with the place where it was written', () => {
  const errorOf = (files, ...args) => {
    const { status, stderr } = cli(projectWithEvidence(files), args)
    assert.equal(status, 2)
    return stderr
  }
  assert.match(errorOf({}, '--evidence', 'posible'), /level of evidence `posible`; did you mean `possible`\?/)
  assert.match(errorOf({ [SETTINGS]: { evidence: 'Reached' } }), /in .*config\.json: `Reached`; did you mean `reached`/)
  assert.match(
    errorOf({ [SETTINGS]: { evidence: 1 } }),
    /`evidence` in .*config\.json must be "reached", "possible" or/,
  )
  assert.match(errorOf({ [SETTINGS]: { evidense: 'none' } }), /did you mean `evidence`/)
})
