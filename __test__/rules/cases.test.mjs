// Each file in cases/ marks what it expects, in a comment on the line where the finding starts:
//   mismatch   `variance-mismatch`, and the compiler refuses the line
//   refused    the compiler refuses the line for another reason, or for one that is not certain here
//   override, harm   `unsound-override`, `unsound-assignment`
//   widening   `unsound-widening`, where that rule is on
// Any other line is accepted by the compiler, and gets no finding even with `unsound-widening` on.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { compile, VERSIONS } from '../support/typescript.mjs'

const CODES = {
  mismatch: 'variance-mismatch',
  override: 'unsound-override',
  harm: 'unsound-assignment',
  widening: 'unsound-widening',
}
const directory = path.join(import.meta.dirname, 'cases')
const files = Object.fromEntries(
  fs.readdirSync(directory).map((name) => [name, fs.readFileSync(path.join(directory, name), 'utf8')]),
)
const folder = folderWith(files)
const marksOf = (name) =>
  files[name].split('\n').flatMap((text, index) => {
    const mark = text.match(/\S \/\/ (mismatch|refused|override|harm|widening)$/)?.[1]
    return mark ? [{ line: index + 1, mark }] : []
  })

for (const version of VERSIONS) {
  test(`TypeScript ${version} refuses just the lines that are marked so`, () => {
    const marked = Object.keys(files).flatMap((name) =>
      marksOf(name).flatMap(({ line, mark }) => (['mismatch', 'refused'].includes(mark) ? [`${name}:${line}`] : [])),
    )
    const errors = compile(version, folder, { module: 'preserve' }).map(({ file, line }) => `${file}:${line}`)
    assert.deepEqual([...new Set(errors)].sort(), marked.sort())
  })
}

for (const name of Object.keys(files)) {
  for (const level of ['off', 'warn']) {
    test(`${name}, with unsound-widening ${level}`, () => {
      const { diagnostics } = checkVariance({ files: [folder.path(name)], rules: { 'unsound-widening': level } })
      const expected = marksOf(name).filter(({ mark }) => CODES[mark] && (mark !== 'widening' || level === 'warn'))
      assert.deepEqual(
        diagnostics.map(({ line, code }) => `${line} ${code}`),
        expected.map(({ line, mark }) => `${line} ${CODES[mark]}`),
      )
    })
  }
}
