// The files in cases/ say after each generic type what holds of it: `// T: covariant, sound invariant, approximate; U: …`.
// The sound variance is left out where it is the same. Each variance is also held against the pinned compiler.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { compilerOptions, compilerVariances, parametersOf } from './compiler.mjs'

const folder = path.join(import.meta.dirname, 'cases')
const files = Object.fromEntries(
  fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), 'utf8')]),
)
const report = checkVariance({ files: [folder], compilerOptions })

/** The comments of a file, as pairs of `file:Type<T>` and what is said of it. */
const expectedIn = (file) =>
  [...files[file].matchAll(/^export (?:\w+ )+(\w+)<.* \/\/ (.*)$/gm)].flatMap(([, type, comment]) =>
    comment
      .split('; ')
      .map((part) => part.split(': '))
      .map(([parameter, said]) => [`${file}:${type}<${parameter}>`, said]),
  )

const describe = ({ variance, soundVariance, approximate }) =>
  [variance, soundVariance !== variance && `sound ${soundVariance}`, approximate && 'approximate']
    .filter(Boolean)
    .join(', ')

for (const file of Object.keys(files)) {
  test(file, () => {
    const found = [...parametersOf(report)].filter(([key]) => key.startsWith(`${file}:`))
    assert.notEqual(found.length, 0)
    const expected = expectedIn(file)
    assert.deepEqual(new Map(found.map(([key, parameter]) => [key, describe(parameter)])), new Map(expected))
  })
}

test('the cases have no diagnostics', () => {
  assert.deepEqual(report.diagnostics, [])
})

test('each expected variance is that of the compiler', () => {
  const expected = Object.keys(files)
    .flatMap(expectedIn)
    .map(([key, said]) => [key, said.split(',')[0]])
  assert.deepEqual(compilerVariances(files, report.declarations), new Map(expected))
})
