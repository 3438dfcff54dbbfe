// What `ts-variance speedup --write` saves TypeScript 7, measured apart from the command's own figures.
//   node bench/speedup.mjs                   the small programs in bench/speedup, each on one library
//   node bench/speedup.mjs applications      the source of the six applications; or name some, as in `mongodb`
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { applications } from './applications.mjs'
import { compilerOptions, folder, install } from './corpus.mjs'
import { runNode } from './measure.mjs'

const PACKAGES = { 'drizzle-orm': '0.44.7', kysely: '0.28.21', xstate: '5.33.4', zod: '4.6.7' }
const ROUNDS = 3

const inRepository = (name) => path.resolve(import.meta.dirname, '..', name)

function programs() {
  const root = `${folder}-speedup`
  install(root, PACKAGES)
  return fs.readdirSync(inRepository('bench/speedup')).map((file) => {
    const name = path.basename(file, '.ts')
    const project = path.join(root, name, 'tsconfig.json')
    fs.cpSync(inRepository(`bench/speedup/${file}`), path.join(root, name, 'src', file))
    fs.writeFileSync(project, JSON.stringify({ compilerOptions: { ...compilerOptions, skipLibCheck: true } }))
    return { name, project }
  })
}

function check(home, rounds) {
  const args = [
    inRepository('node_modules/typescript-7/bin/tsc'),
    '-p',
    home,
    '--singleThreaded',
    '--extendedDiagnostics',
  ]
  const outputs = Array.from({ length: rounds }, () => runNode([...args, '--pretty', 'false']).stdout)
  return {
    instantiations: Number(/^Instantiations: +(\d+)/m.exec(outputs[0])[1]),
    seconds: Math.min(...outputs.map((output) => Number(/^Check time: +([\d.]+)/m.exec(output)[1]))),
    errors: [...outputs[0].matchAll(/^(\S.*)\(\d+,\d+\): error (TS\d+)/gm)].map(([, file, code]) => `${file} ${code}`),
  }
}

function measure({ name, project }) {
  // Other benchmarks use the same sources, so the command gets a copy.
  const home = `${path.dirname(project)}-annotated`
  fs.rmSync(home, { recursive: true, force: true })
  fs.cpSync(path.dirname(project), home, { recursive: true, verbatimSymlinks: true })
  // With no `tsc` on the PATH, the command takes the newest compiler of this checkout.
  const args = [inRepository('dist/cli/main.js'), 'speedup', '--write', '-f', 'json']
  const output = execFileSync(process.execPath, args, { cwd: home, env: { ...process.env, PATH: '' }, stdio: 'pipe' })
  const [{ varianceShare, annotations }] = JSON.parse(output).projects
  const row = { name, 'variance share': `${Math.round(varianceShare * 100)}%`, annotations: annotations.length }
  if (annotations.length === 0) return row
  const [before, after] = [path.dirname(project), home].map((it) => check(it, ROUNDS))
  const errorsAfter = after.errors.map((error) =>
    error.replace(`${path.basename(home)}/`, `${path.basename(path.dirname(project))}/`),
  )
  if (before.errors.join() !== errorsAfter.join()) throw new Error(`the errors of ${name} have changed`)
  return {
    ...row,
    instantiations: `${before.instantiations} → ${after.instantiations}`,
    'times fewer': (before.instantiations / after.instantiations).toFixed(1),
    'check, s': `${before.seconds} → ${after.seconds}`,
  }
}

const words = process.argv.slice(2)
const subjects = words.length === 0 ? programs() : applications(words.includes('applications') ? undefined : words)
console.table(subjects.map(measure))
