// Generated programs that widen a value, send it along some routes and then break it, each beside a twin that does no
// harm. The compiler accepts them all. Running them says which ones crash, and just those must have a finding that is
// reached.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { node } from '../support/process.mjs'
import { seeded } from '../support/random.mjs'
import { compile } from '../support/typescript.mjs'
import { HOLES, SHARED } from './holes.mjs'
import { ROUTES } from './routes.mjs'

const OPTIONS = { strict: true, target: 'es2023', lib: ['es2023', 'dom'], jsx: 'react', jsxFactory: 'h', types: [] }
const MARK = '// the harm'
const IMPORTS = `import { ${SHARED.match(/(?<=^export (?:abstract )?\w+ )(?!class )\w+/gm)} } from '../shared'`

const ENDINGS = {
  crash: (hole, v) => `${hole.give(v, hole.bad)} ${MARK}`,
  fitting: (hole, v) => hole.give(v, hole.good),
  elsewhere: (hole, v) => `void ${v}; const other: Wide = ${hole.spare}; ${hole.give('other', hole.bad)}`,
}

function filesOf({ name, hole: holeName, routes, ending }) {
  const hole = HOLES[holeName]
  const head = (next) => `${IMPORTS}\n${next ? `import onward from './${next}'` : ''}\ntype Wide = ${hole.wide}\n`
  const legs = routes.map((route, at) => {
    const isLast = at === routes.length - 1
    const then = (v) => `\n;${isLast ? ENDINGS[ending](hole, v) : `onward(${v})`}\n;`
    return [`${name}/leg${at}.tsx`, `${head(!isLast && `leg${at + 1}`)}${ROUTES[route](then)}\nexport default run`]
  })
  const main = `${head('leg0')}export async function main(wait: () => Promise<void>) {
    const own = ${hole.own}
    onward(own)
    await wait()
    ${hole.use}
  }`
  return [...legs, [`${name}/main.ts`, main]]
}

const { pick } = seeded(Number(process.env.TS_VARIANCE_SEEDS ?? 1))
const [holes, routes] = [HOLES, ROUTES].map(Object.keys)
const programs = [
  ...routes.map((route) => ({ hole: pick(holes), routes: [route] })),
  ...holes.map((hole) => ({ hole, routes: [pick(routes)] })),
  ...Array.from({ length: Number(process.env.TS_VARIANCE_SEEDS ?? 20) }, () => ({
    hole: pick(holes),
    routes: [pick(routes), pick(routes), pick(routes)],
  })),
].flatMap((it, at) =>
  ['crash', pick(['fitting', 'elsewhere'])].map((ending) => ({ ...it, ending, name: `${at}-${ending}` })),
)
const folder = folderWith({ 'shared.ts': SHARED, ...Object.fromEntries(programs.flatMap(filesOf)) })
const describe = ({ name, hole, routes }) => `${name}: ${hole}, by ${routes.join(' and ')}`
const crashes = programs.filter(({ ending }) => ending === 'crash')

/** Runs each program in turn, and prints the names of those that throw a TypeError, at once or in a promise or a timer. */
const RUNNER = `
  let current
  const note = (error) => console.log(error instanceof TypeError ? current : error)
  process.on('uncaughtException', note).on('unhandledRejection', note)
  const wait = async () => { for (let turn = 0; turn < 4; turn++) await new Promise((done) => setTimeout(done)) }
  async function main() {
    for (current of process.argv.slice(2)) await require('./' + current + '/main.js').main(wait).catch(note)
  }
  main()`

test('the compiler accepts the programs, and just those that are meant to crash do so', () => {
  assert.deepEqual(compile(7, folder, { ...OPTIONS, module: 'commonjs', noEmit: false, outDir: 'out' }), [])
  folder.write({ 'out/run.js': RUNNER })
  const { stdout } = node([folder.path('out/run.js'), ...programs.map(({ name }) => name)])
  assert.deepEqual(
    [...new Set(stdout.trim().split(/\r?\n/))],
    crashes.map(({ name }) => name),
  )
})

const { diagnostics } = checkVariance({
  files: programs.map(({ name }) => folder.path(name)),
  compilerOptions: { ...OPTIONS, module: 'preserve' },
  rules: { 'unsound-widening': 'warn' },
})
const findingsIn = ({ name }) => diagnostics.filter(({ file }) => path.basename(path.dirname(file)) === name)
const isReached = ({ evidence }) => evidence === 'reached'
const lineAt = ({ file, line }) => fs.readFileSync(file, 'utf8').split('\n')[line - 1]

test('each crash is reached, by a path through every module to the line that does the harm', () => {
  const isShown = (program) =>
    findingsIn(program)
      .filter(isReached)
      .some(
        ({ path: steps }) =>
          steps.some((step) => lineAt(step).includes(MARK)) &&
          program.routes.every((_, at) => steps.some(({ file }) => file.endsWith(`leg${at}.tsx`))),
      )
  assert.deepEqual(crashes.filter((it) => !isShown(it)).map(describe), [])
})

test('no twin is said to be reached', () => {
  const isAccused = (program) => program.ending !== 'crash' && findingsIn(program).some(isReached)
  assert.deepEqual(programs.filter(isAccused).map(describe), [])
})
