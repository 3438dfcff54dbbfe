// Rust's visibility cannot keep one sibling module from another, so this holds the parts to ARCHITECTURE.md.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'

const root = path.join(import.meta.dirname, '../../src')

/** From the bottom up. A part may import those of its own layer and below. */
const LAYERS = [
  ['digest', 'error', 'limits', 'pool'],
  ['options', 'project', 'stdlib', 'syntax'],
  ['bind', 'flow'],
  ['types', 'infer', 'typing', 'relate', 'variance'],
  ['explain', 'report'],
  ['rules', 'query', 'gate'],
  ['cure'],
  ['engine'],
  ['session'],
  ['node', 'lib'],
]
/** A request holds the questions for `gate`, and the checker owns the cache in which a rule keeps the effects of code. */
const EXCEPTIONS = ['options.rs imports gate', 'types/mod.rs imports rules']

const layerOf = (part) => LAYERS.findIndex((layer) => layer.includes(part))

/** Each source file that is no test, without its comments and its module of tests. */
const sources = fs
  .readdirSync(root, { recursive: true })
  .map((file) => file.replaceAll(path.sep, '/'))
  .filter((file) => file.endsWith('.rs') && !/(^|\/)tests[./]/.test(file))
  .map((file) => ({
    file,
    part: file.split(/[./]/)[0],
    code: fs
      .readFileSync(path.join(root, file), 'utf8')
      .split(/^mod tests \{/m)[0]
      .replace(/^\s*\/\/.*/gm, ''),
  }))

test('each file names what it imports', () => {
  const offenders = sources.filter(({ code }) => /use (super|crate)::([a-z_]+::)*\*/.test(code)).map(({ file }) => file)
  assert.deepEqual(offenders, [])
})

test('no part imports one of a higher layer', () => {
  const upwards = sources.flatMap(({ file, part, code }) => {
    assert.notEqual(layerOf(part), -1, `${part} is in no layer`)
    const imported = [...code.matchAll(/\bcrate::(\w+|\{[^}]*\})/g)].flatMap(([, names]) => names.match(/\w+/g))
    return [...new Set(imported)].filter((it) => layerOf(it) > layerOf(part)).map((it) => `${file} imports ${it}`)
  })
  assert.deepEqual(
    upwards.filter((it) => !EXCEPTIONS.includes(it)),
    [],
  )
})

test('only `node` names napi', () => {
  assert.deepEqual([...new Set(sources.filter(({ code }) => /\bnapi/.test(code)).map(({ part }) => part))], ['node'])
})
