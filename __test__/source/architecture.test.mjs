// Rust's visibility cannot keep one sibling module from another, so this holds the parts to ARCHITECTURE.md.
// A part is a file or a folder directly in src/ or js/.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'

/** The parts that the language makes mutually recursive. No others may form a circle. */
const RECURSIVE = ['types', 'infer', 'typing', 'relate', 'variance']

/** From the bottom up. A part may import those of its own layer and below. */
const LAYERS = [
  ['digest', 'error', 'json', 'limits', 'options', 'pool', 'workload'],
  ['syntax', 'source', 'stdlib', 'project'],
  ['bind', 'flow', 'impact'],
  RECURSIVE,
  ['dataflow'],
  ['report', 'explain'],
  ['rules', 'query', 'gate'],
  ['cure', 'speedup'],
  ['engine'],
  ['request', 'session'],
  ['lib', 'node'],
]

const layerOf = (part) => LAYERS.findIndex((layer) => layer.includes(part))
const partOf = (file) => file.split(/[./]/)[0]

function read(folder, extension) {
  const root = path.join(import.meta.dirname, '../..', folder)
  return fs
    .readdirSync(root, { recursive: true })
    .map((file) => file.replaceAll(path.sep, '/'))
    .filter((file) => file.endsWith(extension) && !/(^|\/)tests[./]/.test(file))
    .map((file) => ({ file, code: fs.readFileSync(path.join(root, file), 'utf8') }))
}

/** Each Rust file that is no test, without its comments and its module of tests. */
const rust = read('src', '.rs').map(({ file, code }) => ({
  file,
  code: code.split(/^mod tests \{/m)[0].replace(/^\s*\/\/.*/gm, ''),
}))

/** The parts that a Rust file names, by a path from `crate` or by enough `super`s to reach it. */
function rustImports({ file, code }) {
  const depth = file.replace(/\/mod\.rs$/, '').split('/').length
  const start = file === 'lib.rs' ? '\\buse ' : `(?:\\bcrate::|(?:super::){${depth}})`
  const paths = [...code.matchAll(new RegExp(`${start}(\\w+|\\{[^;]*)`, 'g'))].map(([, text]) => text)
  // In a group such as `{ a::{b, c}, d }`, only the first name of each item is a part.
  const heads = paths.flatMap((text) => text.replace(/::(\{[^}]*\}|\w+)/g, '').match(/\w+/g))
  // A name with a capital is a type that lib.rs exports again.
  return heads.map((name) => (/^[A-Z]/.test(name) ? 'lib' : name))
}

/** The parts that a TypeScript file names. Imports of types and calls of `require` count too. */
function scriptImports({ file, code }) {
  const specifiers = ts.preProcessFile(code, true, true).importedFiles.map(({ fileName }) => fileName)
  const targets = specifiers.filter((it) => it.startsWith('.')).map((it) => path.posix.join(file, '..', it))
  return targets.filter((target) => !target.startsWith('..')).map(partOf)
}

function edgesOf(sources, importsOf) {
  return sources.flatMap((source) => {
    const from = partOf(source.file)
    return [...new Set(importsOf(source))].filter((to) => to !== from).map((to) => ({ file: source.file, from, to }))
  })
}

const describe = ({ file, to }) => `${file} imports ${to}`

/** The imports that lie on a circle of parts, apart from those between two of the `allowed`. */
function circles(edges, allowed = []) {
  function reach(start) {
    const reached = new Set([start])
    for (const part of reached) for (const { from, to } of edges) if (from === part) reached.add(to)
    return reached
  }
  const suspects = edges.filter(({ from, to }) => !(allowed.includes(from) && allowed.includes(to)))
  const reachOf = new Map([...new Set(suspects.map(({ to }) => to))].map((part) => [part, reach(part)]))
  return suspects.filter(({ from, to }) => reachOf.get(to).has(from)).map(describe)
}

const sample = (files) => Object.entries(files).map(([file, code]) => ({ file, code }))

test('a circle is found, however its imports are written', () => {
  const inRust = sample({
    'a/mod.rs': 'use crate::{d, b::{One, e}};',
    'b/inner.rs': 'use super::d; fn f() { super::super::c::g() }',
    'c.rs': 'use crate::Exported;',
    'lib.rs': 'mod d; pub use a::Exported;',
    'e.rs': 'use crate::a;',
  })
  assert.deepEqual(circles(edgesOf(inRust, rustImports), ['a', 'b']), [
    'b/inner.rs imports c',
    'c.rs imports lib',
    'lib.rs imports a',
  ])
  const inScripts = sample({
    'a.ts': "import type { B } from './b/one.js'; import '../index.js'",
    'b/one.ts': "const load = () => require('../a.js'); import './two.js'",
    'index.ts': "import './a.js'",
  })
  assert.deepEqual(circles(edgesOf(inScripts, scriptImports)), ['a.ts imports b', 'b/one.ts imports a'])
})

test('only the parts that the language makes recursive form a circle', () => {
  assert.deepEqual(circles(edgesOf(rust, rustImports), RECURSIVE), [])
})

test('the parts of js/ form no circle', () => {
  assert.deepEqual(circles(edgesOf(read('js', '.ts'), scriptImports)), [])
})

test('no part imports one of a higher layer', () => {
  const edges = edgesOf(rust, rustImports)
  const parts = new Set([...rust.map(({ file }) => partOf(file)), ...edges.map(({ to }) => to)])
  assert.deepEqual([...parts].sort(), LAYERS.flat().sort())
  assert.deepEqual(edges.filter(({ from, to }) => layerOf(to) > layerOf(from)).map(describe), [])
})

test('each file names what it imports', () => {
  const offenders = rust.filter(({ code }) => /use (super|crate)::([a-z_]+::)*\*/.test(code)).map(({ file }) => file)
  assert.deepEqual(offenders, [])
})

test('only `node` names napi', () => {
  const files = rust.filter(({ code }) => /\bnapi/.test(code)).map(({ file }) => file)
  assert.deepEqual([...new Set(files.map(partOf))], ['node'])
})
