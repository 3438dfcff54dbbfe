// How many of the compiler's errors in bench/errors are explained from their place, and cured. Those are written
// against real packages, which are installed in the temporary folder. Each cure is applied alone and compiled.
//   node bench/cures.mjs [WORD]      WORD picks files by their path, and prints each explanation
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { install } from './corpus.mjs'

const PACKAGES = {
  '@tanstack/react-table': '8.21.3',
  '@types/express': '5.0.6',
  '@types/react': '19.3.4',
  'react-hook-form': '7.94.0',
  rxjs: '7.8.2',
  zod: '4.6.7',
}
const OPTIONS = {
  strict: true,
  target: 'esnext',
  module: 'preserve',
  jsx: 'react-jsx',
  types: [],
  noEmit: true,
  skipLibCheck: true,
}
const SCREEN_LINES = 40

const [word] = process.argv.slice(2)
const repository = path.resolve(import.meta.dirname, '..')
const folder = path.join(fs.realpathSync(os.tmpdir()), 'ts-variance-errors')
const inFolder = (...names) => path.resolve(folder, ...names)
const node = (script, ...args) =>
  spawnSync(process.execPath, [path.join(repository, script), ...args], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  })
const cli = (...args) => node('dist/cli/main.js', ...args)

function prepare() {
  install(folder, PACKAGES)
  for (const name of ['src', 'cured']) fs.rmSync(inFolder(name), { recursive: true, force: true })
  fs.cpSync(path.join(import.meta.dirname, 'errors'), inFolder('src'), { recursive: true })
  fs.writeFileSync(inFolder('tsconfig.json'), JSON.stringify({ compilerOptions: OPTIONS, include: ['src'] }))
}

/** The errors of TypeScript 7 under a tsconfig. */
function compile(project) {
  const { status, stdout, stderr } = node('node_modules/typescript-7/bin/tsc', '-p', project, '--pretty', 'false')
  const errors = [...stdout.matchAll(/^(\S+)\((\d+),(\d+)\): error (.*)$/gm)].map(([, file, line, column, text]) => ({
    file,
    place: `${file}:${line}:${column}`,
    text,
  }))
  if (status !== 0 && errors.length === 0) throw new Error(stdout + stderr)
  return errors
}

/** A copy of the error's folder with the cure applied. Gives the files that must then compile. */
function applied(error, { file, edits }, name) {
  const home = path.dirname(error.file)
  fs.cpSync(inFolder(home), inFolder(name), { recursive: true })
  const [cured, edited] = [error.file, file].map((it) => `${name}/${path.basename(it)}`)
  const text = edits.reduceRight(
    (all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end),
    fs.readFileSync(inFolder(edited), 'utf8'),
  )
  fs.writeFileSync(inFolder(edited), text)
  return [cured, edited]
}

prepare()
const errors = compile('.').filter(({ file }) => file.includes(word ?? ''))
let trials = 0
for (const error of errors) {
  const { stdout } = cli('explain', error.place)
  if (word) console.log(stdout)
  error.lines = stdout.trimEnd().split('\n').length
  error.isExplained = stdout.startsWith('error[variance-mismatch]') && error.lines <= SCREEN_LINES
  const [found] = error.isExplained
    ? JSON.parse(cli('explain', error.place, '--format', 'json').stdout).diagnostics
    : []
  const cures = [...(found?.remoteSuggestions ?? []), ...(found?.suggestions ?? [])]
  error.cures = cures.map((cure) => ({
    message: cure.message,
    files: applied(error, { file: error.file, ...cure }, `cured/${trials++}`),
  }))
}

const cures = errors.flatMap((error) => error.cures)
const files = [...new Set(cures.flatMap((cure) => cure.files))]
fs.writeFileSync(inFolder('tsconfig.cured.json'), JSON.stringify({ compilerOptions: OPTIONS, files }))
const refused = files.length > 0 ? compile('tsconfig.cured.json') : []
const flagged =
  files.length > 0 ? JSON.parse(cli('-p', 'tsconfig.cured.json', '--format', 'json').stdout).diagnostics : []
for (const cure of cures) {
  const isIn = ({ file }) => cure.files.some((name) => inFolder(name) === inFolder(file))
  cure.fault = refused.find(isIn)?.text ?? flagged.find(isIn)?.message
}

for (const { place, isExplained, lines, cures } of errors) {
  console.log(`${place}: ${isExplained ? `${lines} lines` : 'NOT EXPLAINED'}`)
  for (const { message, fault } of cures) console.log(`    ${message}${fault ? `\n      FAILS: ${fault}` : ''}`)
}
const share = (part, all) => `${part.length} of ${all.length}`
const working = cures.filter(({ fault }) => !fault)
console.log(`
explained from their place in at most ${SCREEN_LINES} lines: ${share(
  errors.filter((it) => it.isExplained),
  errors,
)}
with a cure that has edits: ${share(
  errors.filter((it) => it.cures.length > 0),
  errors,
)}
cures that compile under TypeScript 7, and get no finding: ${share(working, cures)}`)
process.exitCode = working.length === cures.length ? 0 : 1
