// What the ESLint plugin adds to a parse-only run on the rxjs source, beside typescript-eslint's type-aware set-up.
//   node bench/eslint.mjs [--runs 120]
// Each run is a whole ESLint process. The set-ups take turns, and each is held against the parse-only run of its round.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import plugin from 'ts-variance/eslint'
import { env, median } from './measure.mjs'

const runs = Number(parseArgs({ options: { runs: { type: 'string', default: '120' } } }).values.runs)
const repository = path.resolve(import.meta.dirname, '..')
const installed = (name) => path.join(repository, 'node_modules', name)

// What ESLint itself spends on having that many rules.
const idle = Object.keys(plugin.configs.recommended.rules).map((_, index) => `rule${index}`)
const IDLE_RULE = '{ meta: { schema: false }, create: () => ({ Program() {} }) }'

const [BASE, RECOMMENDED] = ['parse only', 'ts-variance recommended']
const SET_UPS = {
  [BASE]: '',
  [`${idle.length} rules that do nothing`]: `{
    plugins: { idle: { rules: { ${idle.map((name) => `${name}: ${IDLE_RULE}`)} } } },
    rules: { ${idle.map((name) => `'idle/${name}': 'error'`)} },
  }`,
  [RECOMMENDED]: "(await import('ts-variance/eslint')).default.configs.recommended",
  'ts-variance strict': "(await import('ts-variance/eslint')).default.configs.strict",
  'typescript-eslint, one type-aware rule': `{
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-unsafe-argument': 'warn' },
  }`,
}

// Both ESLint and ts-variance treat a folder under node_modules as a dependency, so the source is copied out.
const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ts-variance-bench-')))
process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }))
const isSource = (file) => fs.statSync(file).isDirectory() || file.endsWith('.ts')
fs.cpSync(installed('rxjs/src'), path.join(folder, 'src'), { recursive: true, filter: isSource })
fs.mkdirSync(path.join(folder, 'node_modules'))
fs.symlinkSync(repository, path.join(folder, 'node_modules/ts-variance'), 'junction')
fs.symlinkSync(installed('typescript-eslint'), path.join(folder, 'node_modules/typescript-eslint'), 'junction')
const compilerOptions = { strict: true, target: 'es2022', module: 'preserve', types: [] }
fs.writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['src'] }))
// The processor time of all threads, the addon's too.
const REPORT_CPU = "process.on('exit', () => require('node:fs').writeSync(3, JSON.stringify(process.cpuUsage())))"
fs.writeFileSync(path.join(folder, 'cpu.cjs'), REPORT_CPU)

function lint(setUp) {
  const config = `import tseslint from 'typescript-eslint'
    export default [{ ...tseslint.configs.base, files: ['**/*.ts'] }, ${setUp}]`
  fs.writeFileSync(path.join(folder, 'eslint.config.mjs'), config)
  const args = ['-r', './cpu.cjs', installed('eslint/bin/eslint.js'), 'src', '--no-inline-config', '--format', 'json']
  const options = { cwd: folder, env, maxBuffer: 1 << 28, stdio: ['ignore', 'pipe', 'pipe', 'pipe'] }
  const start = performance.now()
  const { status, stdout, stderr, output } = spawnSync(process.execPath, args, options)
  const wall = performance.now() - start
  if (status !== 0 && status !== 1) throw new Error(`ESLint failed:\n${stderr}`)
  const results = JSON.parse(stdout)
  const messages = results.flatMap((result) => result.messages)
  const failure = messages.find(({ fatal, messageId }) => fatal || messageId === 'setup')
  if (failure) throw new Error(`a file was not checked: ${failure.message}`)
  const { user, system } = JSON.parse(output[3])
  return { wall, cpu: (user + system) / 1000, files: results.length, findings: messages.length }
}

// A difference of a few percent takes many rounds to show. The set-ups that only put it in context run in every fourth.
const namesIn = (round) => (round % 4 === 0 ? Object.keys(SET_UPS) : [BASE, RECOMMENDED])
const rounds = Array.from({ length: runs }, (_, round) => {
  // The order rotates, so that no set-up always follows the same one.
  const [names, shift] = [namesIn(round), Math.floor(round / 4) + (round % 4)]
  const order = names.map((_, turn) => names[(turn + shift) % names.length])
  return Object.fromEntries(order.map((name) => [name, lint(SET_UPS[name])]))
})

/** The median, and the two values between which the true one lies with 95% confidence, whatever the distribution. */
function estimate(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const outside = Math.max(0, Math.floor(values.length / 2 - 0.98 * Math.sqrt(values.length)))
  return `${median(values).toFixed(1)} (${sorted[outside].toFixed(1)} to ${sorted.at(-1 - outside).toFixed(1)})`
}

function row(name) {
  const own = rounds.filter((round) => name in round)
  const columns = (clock) => ({
    [`${clock} ms`]: Math.round(median(own.map((round) => round[name][clock]))),
    [`${clock} added %`]: estimate(own.map((round) => (round[name][clock] / round[BASE][clock]) * 100 - 100)),
  })
  return { rounds: own.length, ...columns('wall'), ...columns('cpu'), findings: own[0][name].findings }
}
console.log(`${rounds[0][BASE].files} files, ${os.availableParallelism()} cores, Node ${process.version}`)
console.log('Medians, with 95% confidence intervals')
console.table(Object.fromEntries(Object.keys(SET_UPS).map((name) => [name, row(name)])))
