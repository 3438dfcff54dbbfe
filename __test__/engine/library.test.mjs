// The variances of the standard library are measured once in a process, and must still suit each program.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import ts from 'typescript'

const verdicts = (source, options) =>
  Object.fromEntries(
    checkVariance(source, options).declarations.map(({ name, typeParameters }) => [name, typeParameters]),
  )

/** A type for each generic type of the library, which only passes its parameters on. */
function wrappers() {
  const folder = path.dirname(createRequire(import.meta.url).resolve('typescript'))
  const counts = new Map()
  for (const name of fs.readdirSync(folder).filter((name) => /^lib\.(?:es|dom).*\.d\.ts$/.test(name))) {
    const { statements } = ts.createSourceFile(
      name,
      fs.readFileSync(path.join(folder, name), 'utf8'),
      ts.ScriptTarget.Latest,
    )
    for (const it of statements)
      if (it.typeParameters && !ts.isFunctionDeclaration(it)) counts.set(it.name.text, it.typeParameters.length)
  }
  return [...counts].map(([name, count]) => {
    const parameters = Array.from({ length: count }, (_, index) => `T${index}`)
    return `export interface Holds${name}<${parameters}> { readonly held: ${name}<${parameters}> }`
  })
}

test('each type has the same variance whether it is remembered or not, and whichever was asked for first', () => {
  const lines = wrappers()
  assert.ok(lines.length > 80)
  // It changes nothing, but a program that adds to the library measures it afresh.
  const afresh = verdicts([...lines, 'declare global { interface Math {} }'].join('\n'))
  assert.deepEqual(verdicts(lines.join('\n')), afresh)
  // This setting has its own memory, and bears on no type that is written out.
  assert.deepEqual(verdicts(lines.toReversed().join('\n'), { compilerOptions: { noImplicitAny: false } }), afresh)
})

test('what one program adds to the library, or sets, is not remembered for another', () => {
  const reader = 'export interface Holder<T> { readonly all: ReadonlySet<T> }'
  const taker = 'export interface Holder<T> { readonly size: QueuingStrategySize<T> }'
  const variance = (...rest) => verdicts(...rest).Holder[0].variance
  const adds = 'declare global { interface ReadonlySet<T> { put: (value: T) => void } }'
  for (let round = 0; round < 2; round++) {
    assert.equal(variance(reader), 'covariant')
    assert.equal(variance(`${reader}\n${adds}`), 'invariant')
    assert.equal(variance(taker), 'contravariant')
    assert.equal(variance(taker, { compilerOptions: { strictFunctionTypes: false } }), 'bivariant')
  }
})
