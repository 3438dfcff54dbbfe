// What a baseline costs when much has changed, against the same check when nothing has.
//   node bench/gate.mjs [--runs 5]
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { env, median } from './measure.mjs'

const { values: flags } = parseArgs({ options: { runs: { type: 'string', default: '5' } } })
const command = path.join(import.meta.dirname, '../dist/cli/main.js')
const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ts-variance-gate-')))

const list = (count, item) => Array.from({ length: count }, (_, index) => item(index))
const type = (name, isChanged) =>
  `export interface ${name}<T> { readonly get: () => T${isChanged ? '; readonly put: (value: T) => void' : ''} }\n`
const rows = (changed) => list(20_000, (i) => [`src/${i % 100}/row${i}.ts`, type(`Row${i}`, changed && i % 50 === 0)])
const entry = [
  ['package.json', '{ "name": "rows", "exports": "./src/index.ts" }'],
  ['src/index.ts', list(20_000, (i) => `export type { Row${i} } from './${i % 100}/row${i}'\n`).join('')],
]

/** Each gives its files, before or after the change, and has the errors that the change must bring. */
const CASES = {
  '400 changed types in 20,000 files': { errors: 400, files: rows },
  'The same, all exported by one entry point': { errors: 400, files: (changed) => [...entry, ...rows(changed)] },
  'A renamed folder of 2,000 files that export `Props<T>`': {
    errors: 0,
    files: (changed) => list(2000, (i) => [`${changed ? 'views' : 'parts'}/part${i}.ts`, type('Props')]),
  },
}

function project(name, files) {
  const root = path.join(home, name)
  for (const [file, text] of [['tsconfig.json', '{}'], ...files]) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true })
    fs.writeFileSync(path.join(root, file), text)
  }
  return root
}

/** The output of the command, and its time and processor time in milliseconds. */
function run(cwd, ...args) {
  const meter = 'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.cpuUsage())))'
  const options = { cwd, env, encoding: 'utf8', maxBuffer: 1 << 28 }
  const start = performance.now()
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', meter, command, ...args], options)
  const ms = performance.now() - start
  if (status !== 0 && status !== 1) throw new Error(stderr)
  const { user, system } = JSON.parse(stderr.trim().split('\n').at(-1))
  return { stdout, ms, cpu: (user + system) / 1000 }
}

function check(cwd, errors) {
  const { stdout, ...cost } = run(cwd, '--baseline', 'ts-variance.baseline.json', '--format', 'json')
  const { diagnostics, stale } = JSON.parse(stdout)
  if (stale || diagnostics.length !== errors || diagnostics.some(({ witness }) => !witness)) {
    throw new Error(`expected ${errors} errors with witnesses in ${cwd}, and no stale entry`)
  }
  return cost
}

try {
  console.log('| Change | Unchanged | Changed | Ratio | Ratio of processor time |\n|---|--:|--:|--:|--:|')
  for (const [index, [name, { errors, files }]] of Object.entries(CASES).entries()) {
    const [same, changed] = [false, true].map((isChanged) => project(`${index}-${isChanged}`, files(isChanged)))
    run(same, '--update-baseline')
    fs.copyFileSync(path.join(same, 'ts-variance.baseline.json'), path.join(changed, 'ts-variance.baseline.json'))
    const rounds = list(Number(flags.runs), () => [check(same, 0), check(changed, errors)])
    const times = [0, 1].map((side) => `${(median(rounds.map((round) => round[side].ms)) / 1000).toFixed(2)} s`)
    const ratios = ['ms', 'cpu'].map((key) => `${median(rounds.map(([a, b]) => b[key] / a[key])).toFixed(2)}×`)
    console.log(`| ${[name, ...times, ...ratios].join(' | ')} |`)
  }
} finally {
  fs.rmSync(home, { recursive: true })
}
