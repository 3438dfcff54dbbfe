// Holds `diff` against the compiler on pairs of published versions. docs/baseline.md has the method.
//   node bench/releases.mjs [WORD...] [--show]
// The first run installs the packages in the temporary folder. It fails if an error lacks a witness, or has a wrong one.
import { execSync, spawnSync } from 'node:child_process'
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

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { show: { type: 'boolean' } } })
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

/** For each module, the errors that `tsc` 7 finds in it, as `{ line, code, isRefusal }`. None if it takes longer than `timeout`. */
function compile(folder, modules, timeout) {
  if (modules.length === 0) return []
  const inner = fs.mkdtempSync(path.join(folder, 'use-'))
  try {
    modules.forEach((text, index) => fs.writeFileSync(path.join(inner, `${index}.ts`), text))
    fs.writeFileSync(path.join(inner, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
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
  const pending = [[checker.getSymbolAtLocation(program.getSourceFile(file)), '']]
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
  const probes = [...now].flatMap(([type, declaration]) => {
    const parameters = old.get(type)?.typeParameters ?? []
    return parameters.flatMap((_, index) => {
      const instance = (argument) => `lib.${type}<${parameters.map((_, at) => (at === index ? argument : 'any'))}>`
      const moves = ARGUMENTS.flatMap((pair) => [pair, pair.toReversed()])
      const line = ([from, to]) => `{ const assigned: ${instance(to)} = null! as ${instance(from)} }`
      return moves.map((move) => ({ type, index, declaration, line: line(move) }))
    })
  })
  const text = [`import type * as lib from '${name}'`, ...probes.map(({ line }) => line)].join('\n')
  const [after] = compile(folders[1], [text], PROBE_MS) ?? []
  const [before] = (after && compile(folders[0], [text], PROBE_MS)) ?? []
  if (!before) return undefined
  const unfit = new Set([...before, ...after.filter(({ isRefusal }) => !isRefusal)].map(({ line }) => line))
  const broken = after.filter(({ line }) => !unfit.has(line)).map(({ line }) => probes[line - 2])
  return [...new Map(broken.reverse().map((probe) => [`${probe.type} ${probe.index}`, probe])).values()]
}

function measure([name, ...versions]) {
  const folders = versions.map((version) => install(name, version))
  const operands = folders.map((folder) => path.join(folder, 'node_modules', name))
  const diff = (format) =>
    run(process.execPath, [command, 'diff', ...operands, '--format', format], { cwd: os.tmpdir() })
  const { status, stdout, stderr } = diff('json')
  if (status !== 0 && status !== 1) throw new Error(`diff failed on ${name}: ${stderr}`)
  const { diagnostics, declarations } = JSON.parse(stdout)
  const changes = diagnostics.filter(({ change }) => change)
  const errors = changes.filter(({ severity }) => severity === 'error')
  const [before, after] = folders.map((folder) =>
    compile(
      folder,
      errors.map(({ witness }) => witness ?? ''),
    ),
  )
  const isRefused = (found) => found.length > 0 && found.every(({ isRefusal }) => isRefusal)
  const unproven = errors.filter((_, index) => before[index].length > 0 || !isRefused(after[index]))

  const isAbout = ({ file, line }, { declaration }) => {
    const source = declaration.getSourceFile()
    return (
      path.resolve(source.fileName) === file &&
      source.getLineAndCharacterOfPosition(declaration.name.end).line + 1 === line
    )
  }
  const reports = (probe) => (found) =>
    isAbout(found, probe) && found.change.parameter === probe.declaration.typeParameters[probe.index]?.name.text
  const broken = breaksByCompiler(folders, name)
  const missed = broken?.filter((probe) => !changes.some(reports(probe)))
  if (flags.show) {
    for (const found of unproven) console.error(`unproven: ${found.message}\n${found.witness ?? ''}`)
    for (const found of changes.filter((it) => !errors.includes(it))) console.error(`warning: ${found.message}`)
    for (const probe of missed ?? []) {
      const parameter = declarations.find((it) => isAbout(it, probe))?.typeParameters[probe.index]
      console.error(`missed: ${probe.line} // ${parameter?.variance}${parameter?.approximate ? ', approximate' : ''}`)
    }
  }
  if (unproven.length > 0) process.exitCode = 1
  const compared = Number(/(\d+) types? compared/.exec(diff('markdown').stdout)[1])
  return [
    compared,
    errors.length,
    errors.length - unproven.length,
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
  'Warnings',
  'Breaks by probes',
  'Of those, missed',
])
row(['---', ...Array(6).fill('--:')])
let totals = []
for (const pair of PAIRS.filter(
  (pair) => positionals.length === 0 || positionals.some((word) => pair[0].includes(word)),
)) {
  const counts = measure(pair)
  totals = counts.map((count, index) => (count ?? 0) + (totals[index] ?? 0))
  row([`${pair[0]} ${pair[1]} → ${pair[2]}`, ...counts.map((count) => count ?? 'n/a')])
}
row(['**All**', ...totals])
