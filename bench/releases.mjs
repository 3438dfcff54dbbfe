// Holds `diff` against the compiler on pairs of published versions. docs/baseline.md has the method.
//   node bench/releases.mjs [WORD...] [--show]
//   node bench/releases.mjs --pair name@1.0.0..2.0.0 [--pair ...]
// The first run installs the packages in the temporary folder. It fails if an error lacks a witness, or has a wrong one.
import assert from 'node:assert'
import { execSync, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import module from 'node:module'
import os from 'node:os'
import path from 'node:path'
import url from 'node:url'
import { parseArgs } from 'node:util'
import ts from 'typescript'

const PAIRS = [
  ['kysely', '0.27.3', '0.28.2'],
  ['kysely', '0.26.3', '0.27.3'],
  ['zod', '3.22.4', '3.24.2'],
  ['zod', '3.25.76', '4.1.5'],
  ['rxjs', '6.6.7', '7.8.2'],
  ['rxjs', '7.5.7', '7.8.2'],
  ['@tanstack/query-core', '4.36.1', '5.59.0'],
  ['@tanstack/query-core', '5.0.0', '5.90.2'],
  ['@tanstack/table-core', '8.5.11', '8.21.3'],
  ['xstate', '4.38.3', '5.19.0'],
  ['xstate', '5.0.0', '5.19.0'],
  ['redux', '4.2.1', '5.0.1'],
  ['@reduxjs/toolkit', '1.9.7', '2.5.0'],
  ['immutable', '4.3.7', '5.0.3'],
  ['neverthrow', '6.0.0', '8.2.0'],
  ['hono', '3.12.12', '4.6.0'],
  ['valibot', '0.30.0', '1.0.0'],
  ['jotai', '1.13.1', '2.10.0'],
  ['zustand', '4.5.5', '5.0.3'],
  ['yup', '0.32.11', '1.6.1'],
  ['mobx', '5.15.7', '6.13.5'],
  ['effect', '3.0.0', '3.10.0'],
]

/** The narrower and the wider argument of a probe. The last two meet nearly every constraint. */
const ARGUMENTS = [
  ["'a'", 'string'],
  ['{ a: string; b: number }', '{ a: string }'],
  ['[string]', 'string[]'],
  ['never', 'any'],
]
/** On some packages the compiler does not get through the probes. Those count as not probed. */
const PROBE_MS = 20_000
const compilerOptions = {
  strict: true,
  noEmit: true,
  target: 'esnext',
  module: 'preserve',
  types: [],
  skipLibCheck: true,
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { show: { type: 'boolean' }, pair: { type: 'string', multiple: true } },
})
const command = path.join(import.meta.dirname, '../dist/cli/main.js')
const run = (program, args, options) => spawnSync(program, args, { ...options, encoding: 'utf8', maxBuffer: 1 << 30 })
// The binary itself, so that a time limit ends it and not just its launcher.
const { default: findCompiler } = await import('../node_modules/typescript-7/lib/getExePath.js')
const compiler = findCompiler({ fs, module, path, url })

function install(name, version) {
  const folder = path.join(fs.realpathSync(os.tmpdir()), 'ts-variance-releases', `${name.replace('/', '+')}@${version}`)
  if (!fs.existsSync(path.join(folder, 'package-lock.json'))) {
    fs.mkdirSync(folder, { recursive: true })
    fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ dependencies: { [name]: version } }))
    execSync('npm install --ignore-scripts --no-audit --no-fund --loglevel=error', { cwd: folder, stdio: [0, 2, 2] })
  }
  return folder
}

/** The errors of a type argument that misses its constraint, and of a wrong number of type arguments. */
const MISFITS = [2314, 2315, 2344, 2559, 2707, 2739, 2740, 2741]
/** The error of an import that leads to JavaScript without declarations. */
const UNTYPED = 7016

/** For each module, the errors that `tsc` 7 finds in it, as `{ line, code, isRefusal }`. None if it takes longer than `timeout`. */
function compile(folder, modules, { timeout, ...more } = {}) {
  if (modules.length === 0) return []
  const inner = fs.mkdtempSync(path.join(folder, 'use-'))
  try {
    modules.forEach((text, index) => fs.writeFileSync(path.join(inner, `${index}.ts`), text))
    fs.writeFileSync(
      path.join(inner, 'tsconfig.json'),
      JSON.stringify({ compilerOptions: { ...compilerOptions, ...more } }),
    )
    const options = { cwd: inner, timeout, killSignal: 'SIGKILL' }
    const { status, stdout, stderr, error } = run(compiler, ['--pretty', 'false'], options)
    if (error?.code === 'ETIMEDOUT') return undefined
    const [errors, lines] = [modules.map(() => []), modules.map((text) => text.split('\n'))]
    for (const [, index, line, column, code] of stdout.matchAll(/^(\d+)\.ts\((\d+),(\d+)\): error TS(\d+)/gm)) {
      // The compiler reports an assignment that it refuses at the name of the constant.
      const isRefusal = lines[index][line - 1].startsWith('assigned:', column - 1)
      errors[index].push({ line: Number(line), code: Number(code), isRefusal })
    }
    // A syntax error ends the compiler's work before it checks any type.
    const hasChecked = errors.flat().length > 0 && errors.flat().every(({ code }) => code >= 2000)
    if (status !== 0 && !hasChecked) throw new Error(`tsc failed in ${folder}:\n${stdout}${stderr}`)
    return errors
  } finally {
    fs.rmSync(inner, { recursive: true })
  }
}

/** The type parameters of each generic type that the main entry exports, in namespaces too, as the compiler has them. */
function exportedTypes(folder, name) {
  const { options } = ts.convertCompilerOptionsFromJson({ ...compilerOptions, noLib: true }, folder)
  const file = ts.resolveModuleName(name, path.join(folder, 'a.ts'), options, ts.sys).resolvedModule.resolvedFileName
  const program = ts.createProgram([file], options)
  const [checker, types, seen] = [program.getTypeChecker(), new Map(), new Set()]
  const main = checker.getSymbolAtLocation(program.getSourceFile(file))
  if (!main) return undefined
  const pending = [[main, '']]
  for (const [space, prefix] of pending) {
    for (const member of checker.getExportsOfModule(space)) {
      const symbol = member.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(member) : member
      if (seen.has(symbol)) continue
      seen.add(symbol)
      const declaration = symbol.declarations?.find((it) => it.typeParameters && !ts.isFunctionLike(it))
      if (declaration) types.set(prefix + member.name, declaration)
      if (symbol.flags & ts.SymbolFlags.Module) pending.push([symbol, `${prefix}${member.name}.`])
    }
  }
  return types
}

/** The parameters for which some plain assignment compiles against the old version and is refused by the new. */
function breaksByCompiler(folders, name) {
  const [old, now] = folders.map((folder) => exportedTypes(folder, name))
  // A main entry that leads to no types cannot be probed.
  if (!old || !now) return undefined
  const probes = [...now].flatMap(([type, declaration]) => {
    const parameters = old.get(type)?.typeParameters ?? []
    return parameters.flatMap((_, index) => {
      const instance = (argument) => `lib.${type}<${parameters.map((_, at) => (at === index ? argument : 'any'))}>`
      const moves = ARGUMENTS.flatMap((pair) => [pair, pair.toReversed()])
      const line = ([from, to]) => `{ const assigned: ${instance(to)} = null! as ${instance(from)} }`
      const source = declaration.getSourceFile()
      const place = {
        file: path.resolve(source.fileName),
        line: source.getLineAndCharacterOfPosition(declaration.name.end).line + 1,
      }
      const parameter = declaration.typeParameters[index]?.name.text
      return moves.map((move) => ({ type, index, place, parameter, line: line(move) }))
    })
  })
  const text = [`import type * as lib from '${name}'`, ...probes.map(({ line }) => line)].join('\n')
  const [after] = compile(folders[1], [text], { timeout: PROBE_MS }) ?? []
  const [before] = (after && compile(folders[0], [text], { timeout: PROBE_MS })) ?? []
  if (!before) return undefined
  const unfit = new Set([...before, ...after.filter(({ isRefusal }) => !isRefusal)].map(({ line }) => line))
  const broken = after.filter(({ line }) => !unfit.has(line)).map(({ line }) => probes[line - 2])
  return [...new Map(broken.reverse().map((probe) => [`${probe.type} ${probe.index}`, probe])).values()]
}

/** The errors whose witness the compiler refuses against the old version, or not as it is said to against the new. */
function unprovenOf(errors, folders) {
  const conditionsOf = ({ witness }) => /^\/\/ With the conditions? (.*) in customConditions/.exec(witness)?.[1] ?? ''
  return [...new Set(errors.map(conditionsOf))].flatMap((conditions) => {
    const group = errors.filter((found) => conditionsOf(found) === conditions)
    const [texts, customConditions] = [group.map(({ witness }) => witness ?? ''), JSON.parse(`[${conditions}]`)]
    const [before, after] = folders.map((folder) => {
      const found = compile(folder, texts, { customConditions })
      // A package whose `exports` lead to no types has them only for users who resolve it by its older fields.
      const isUntyped = found.every((errors) => errors.some(({ code }) => code === UNTYPED))
      return isUntyped ? compile(folder, texts, { resolvePackageJsonExports: false }) : found
    })
    const isExpected =
      (text) =>
      ({ code, isRefusal }) =>
        text.includes('const assigned:') ? isRefusal : MISFITS.includes(code)
    const isRefused = (index) => after[index].length > 0 && after[index].every(isExpected(texts[index]))
    return group.filter((_, index) => before[index].length > 0 || !isRefused(index))
  })
}

/** What the probes find depends only on the two versions and on this script, so it is kept beside the packages. */
function cachedBreaks(folders, name) {
  const key = createHash('sha256')
    .update(JSON.stringify([folders, ARGUMENTS, `${breaksByCompiler}`]))
    .digest('hex')
  const file = path.join(folders[1], `probes-${key.slice(0, 16)}.json`)
  if (!fs.existsSync(file)) fs.writeFileSync(file, JSON.stringify(breaksByCompiler(folders, name) ?? null))
  return JSON.parse(fs.readFileSync(file, 'utf8')) ?? undefined
}

function measure([name, ...versions]) {
  const folders = versions.map((version) => install(name, version))
  const operands = folders.map((folder) => path.join(folder, 'node_modules', name))
  const diff = (format, ...more) =>
    run(process.execPath, [command, 'diff', ...operands, '--format', format, ...more], { cwd: os.tmpdir() })
  const start = performance.now()
  const { status, stdout, stderr } = diff('json')
  const seconds = (performance.now() - start) / 1000
  if (status !== 0 && status !== 1) throw new Error(`diff failed on ${name}: ${stderr}`)
  const { diagnostics, declarations } = JSON.parse(stdout)
  const changes = diagnostics.filter(({ change, broken }) => change ?? broken)
  const errors = changes.filter(({ severity }) => severity === 'error')
  const unproven = unprovenOf(errors, folders)

  const isAbout = ({ file, line }, { place }) => place.file === file && place.line === line
  const parameterOf = ({ change, broken }) => (change ?? (broken.kind === 'argument' ? broken : {})).parameter
  const reports = (probe) => (found) => isAbout(found, probe) && parameterOf(found) === probe.parameter
  const broken = cachedBreaks(folders, name)
  const missed = broken?.filter((probe) => !changes.some(reports(probe)))
  if (flags.show) {
    console.error(`${seconds.toFixed(1)} s. ${stderr.trim()}`)
    for (const found of unproven) console.error(`unproven: ${found.message}\n${found.witness ?? ''}`)
    for (const found of errors) console.error(`error: ${found.message}`)
    for (const found of changes.filter((it) => !errors.includes(it))) console.error(`warning: ${found.message}`)
    for (const probe of missed ?? []) {
      const parameter = declarations.find((it) => isAbout(it, probe))?.typeParameters[probe.index]
      console.error(`missed: ${probe.line} // ${parameter?.variance}${parameter?.approximate ? ', approximate' : ''}`)
    }
  }
  if (unproven.length > 0) process.exitCode = 1
  const compared = Number(/(\d+) types? compared/.exec(diff('markdown', '--rule', 'variance-changed=off').stdout)[1])
  return [
    compared,
    errors.length,
    errors.length - unproven.length,
    new Set(errors.map(({ cause }) => `${cause?.file}:${cause?.line}:${cause?.column}`)).size,
    changes.length - errors.length,
    broken?.length,
    missed?.length,
  ]
}

const row = (cells) => console.log(`| ${cells.join(' | ')} |`)
row([
  'Versions',
  'Types compared',
  'Errors',
  'Confirmed by `tsc` 7',
  'Causes of errors',
  'Warnings',
  'Breaks by probes',
  'Of those, missed',
])
row(['---', ...Array(7).fill('--:')])
let totals = []
const given = flags.pair?.map(
  (text) => /^(.+)@(.+)\.\.(.+)$/.exec(text)?.slice(1) ?? assert.fail(`not name@old..new: ${text}`),
)
for (const pair of given ??
  PAIRS.filter((pair) => positionals.length === 0 || positionals.some((word) => pair[0].includes(word)))) {
  const counts = measure(pair)
  totals = counts.map((count, index) => (count ?? 0) + (totals[index] ?? 0))
  row([`${pair[0]} ${pair[1]} → ${pair[2]}`, ...counts.map((count) => count ?? 'n/a')])
}
row(['**All**', ...totals])
