// Generated types, each also written without holes: a method as a property, and a write as a function that takes the
// value. The sound variance of the first must be what the compiler says of the second.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { seeded } from '../support/random.mjs'
import { compilerOptions, compilerVariances, parametersOf } from './compiler.mjs'

const SEEDS = Array.from({ length: Number(process.env.TS_VARIANCE_SEEDS ?? 40) }, (_, seed) => seed)
const DECLARATIONS = 12
const CONSTANTS = ['string', 'unknown', 'null', 'undefined', "'a'", '1', 'true', "'a' | 'b'"]

/** `written` and `plain` forms of one module. The few names of properties make the members of unions overlap. */
function generate(seed) {
  const { below, pick } = seeded(seed)
  const same = (write, ...parts) => [0, 1].map((form) => write(...parts.map((part) => part[form])))

  const members = [
    ([written, plain]) => [`readonly fixed: ${written}`, `readonly fixed: ${plain}`],
    ([written, plain]) => [`slot: ${written}`, `readonly slot: ${plain}; readonly write: (value: ${plain}) => void`],
    ([written, plain]) => [`take(value: ${written}): void`, `readonly take: (value: ${plain}) => void`],
    ([written, plain]) => [`give(): ${written}`, `readonly give: () => ${plain}`],
  ]

  function object(depth) {
    const chosen = [...new Set([pick(members), pick(members.slice(0, 2))])]
    return same((...all) => `{ ${all.join('; ')} }`, ...chosen.map((member) => member(type(depth))))
  }

  function type(depth) {
    if (depth === 0) return Array(2).fill(below(2) ? 'T' : pick(CONSTANTS))
    const inner = () => same((it) => `(${it})`, type(below(depth)))
    const list = ([written, plain]) => [
      `${written}[]`,
      `readonly ${plain}[] & { readonly put: (value: ${plain}) => void }`,
    ]
    return pick([
      () => object(depth - 1),
      () => same((a, b) => `${a} | ${b}`, object(depth - 1), object(0)),
      () => same((a, b, c) => `${a} | ${b} | ${c}`, object(depth - 1), object(below(depth)), object(0)),
      () => same((a, b) => `${a} & { readonly more: ${b} }`, object(depth - 1), inner()),
      () => same((a, b) => `${a} | ${b}`, inner(), inner()),
      () => same((a, b, c) => `readonly [${a}, ${b}] | readonly [null, ${c}]`, inner(), inner(), inner()),
      () => same((a, b) => `(value: ${a}) => ${b}`, inner(), inner()),
      () => same((a, b, c) => `(...values: [${a}] | [${b}, ...${c}[]]) => void`, inner(), inner(), inner()),
      () => same((it) => `readonly ${it}[]`, inner()),
      () => list(inner()),
    ])()
  }

  const declare = (_, index) => same((it) => `export type D${index}<T> = { readonly it: ${it} }`, type(2))
  const declarations = Array.from({ length: DECLARATIONS }, declare)
  const [written, plain] = same((...all) => all.join('\n'), ...declarations)
  return { written, plain }
}

test('the sound variance is that of the same type without holes', () => {
  const modules = SEEDS.map((seed) => [`seed${seed}.ts`, generate(seed)])
  const [written, plain] = ['written', 'plain'].map((form) =>
    Object.fromEntries(modules.map(([name, it]) => [name, it[form]])),
  )
  const check = (files) => checkVariance({ files: [folderWith(files).root], compilerOptions })
  const ours = [...parametersOf(check(written))]
  assert.ok(ours.filter(([, it]) => it.soundVariance !== it.variance).length > ours.length / 4, 'holes are common')
  const sound = new Map(ours.map(([key, it]) => [key, it.soundVariance]))
  assert.deepEqual(sound, compilerVariances(plain, check(plain).declarations))
})
