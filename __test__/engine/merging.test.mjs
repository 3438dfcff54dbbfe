// Large intersections and unions have their properties merged one at a time. The answers are those of the compiler.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkAssignable } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { seeded } from '../support/random.mjs'
import { compile } from '../support/typescript.mjs'

const PARTS = 8

test('random intersections and unions of large types are assignable where the compiler says so', () => {
  const { below, pick } = seeded(1)
  const member = (name) => `${name}${pick(['?', '?', '?', ''])}: ${pick(['1', '1', '1 | 2', '2', '{ x?: 1 }'])}`
  const members = () => ['a', 'b', 'c', 'valueOf'].filter((name) => below(name.length > 1 ? 9 : 2) === 0).map(member)
  const padding = (part) => Array.from({ length: 90 }, (_, index) => `p${part % 3}_${index}?: 1`)
  const declare = (_, part) => `export interface P${part} { ${[...padding(part), ...members()].join('; ')} }`
  const source = Array.from({ length: PARTS }, declare).join('\n')

  const part = () => (below(3) ? `P${below(PARTS)}` : `{ ${[...members(), 'z?: 1'].join('; ')} }`)
  const intersection = () => Array.from({ length: 1 + below(3) }, part).join(' & ')
  const access = (type) => [`(${type} & { a?: unknown })['a']`, pick(['1 | undefined', '1 | 2', '1 | 2 | undefined'])]
  const pairs = Array.from({ length: 300 }, (_, index) =>
    index % 4 ? [intersection(), intersection()] : access(`(${intersection()} | ${intersection()})`),
  )

  const lines = pairs.map(([from, to], index) => `function f${index}(from: [${from}]): [${to}] { return from }`)
  const refused = new Set(compile(7, folderWith({ 'a.ts': `${lines.join('\n')}\n${source}` })).map(({ line }) => line))
  assert.ok(refused.size > 50 && refused.size < 250, 'both answers are common')
  pairs.forEach(([from, to], index) => {
    assert.equal(checkAssignable({ source, from, to }).assignable, !refused.has(index + 1), `${from} to ${to}`)
  })
})
