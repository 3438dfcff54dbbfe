// Fuzzes the analysis. Each mutant is a few routes that feed one another, in which some names have been swapped. That
// makes cycles of calls, objects that hold themselves, and classes that extend their heirs.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { seeded } from '../support/random.mjs'
import { HOLES, SHARED } from './holes.mjs'
import { ROUTES } from './routes.mjs'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 100)
const KEYWORDS = new Set(
  `abstract as async await case catch class const constructor export extends finally for function get if implements
  interface keyof let namespace new of override private protected readonly return set static switch throw try type
  typeof void while yield`.split(/\s+/),
)

function mutant(seed) {
  const { below, pick } = seeded(seed)
  const hole = pick(Object.values(HOLES))
  const legs = [0, 1, 2].map((at) => {
    const then = (v) =>
      `\n;${pick([`leg${below(3)}.run(${v})`, hole.give(v, hole.bad), `leg${(at + 1) % 3}.run(${v})`])}\n;`
    const text = pick(Object.values(ROUTES))(then)
    const names = text.match(/\b[a-z]\w*\b/gi).filter((name) => !KEYWORDS.has(name))
    const swap = (name) => (KEYWORDS.has(name) || below(14) > 0 ? name : pick(names))
    return `namespace leg${at} { ${text.replace(/\b[a-z]\w*\b/gi, swap)} }`
  })
  return `${SHARED}\ntype Wide = ${hole.wide}\n${legs.join('\n')}\nexport const own = ${hole.own}\nleg0.run(own)`
}

test('each mutant gets an answer, and the same one twice', () => {
  const options = {
    filename: 'mutant.tsx',
    compilerOptions: { lib: ['es2023'], types: [] },
    rules: { 'unsound-widening': 'warn' },
  }
  const counts = { reached: 0, possible: 0, none: 0 }
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const [first, second] = [1, 2].map(() => checkVariance(mutant(seed), options))
    assert.deepEqual(first, second, mutant(seed))
    for (const { evidence, path } of first.diagnostics.filter((it) => it.evidence)) {
      counts[evidence]++
      assert.equal(path?.length > 1, evidence === 'reached', mutant(seed))
    }
  }
  assert.ok(counts.reached > ROUNDS / 20 && counts.possible > ROUNDS / 20, JSON.stringify(counts))
})
