// How many variance errors `cure --write` ends after a refactoring of real code, in which each type argument `any`
// becomes `unknown`. A variance error is one that TypeScript 7 reports only under `strictFunctionTypes`.
//   node bench/refactoring.mjs [NAME...]      the code bases to run, as their packages are named
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import ts from 'typescript'
import { applications } from './applications.mjs'

const repository = path.resolve(import.meta.dirname, '..')
const node = (cwd, script, ...args) =>
  spawnSync(process.execPath, [path.join(repository, script), ...args], { cwd, encoding: 'utf8', maxBuffer: 1 << 28 })

function withoutAny(file, text) {
  const places = []
  const visit = (node) => {
    const isArgument = node.parent?.typeArguments?.includes(node) || node.parent?.default === node
    if (node.kind === ts.SyntaxKind.AnyKeyword && isArgument) places.push(node.end)
    node.forEachChild(visit)
  }
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true))
  return places.reduceRight((all, end) => `${all.slice(0, end - 'any'.length)}unknown${all.slice(end)}`, text)
}

/** How many variance errors there are, and the file of each other error. */
function compile(folder) {
  const [strict, loose] = ['true', 'false'].map((isOn) => {
    const { stdout } = node(
      folder,
      'node_modules/typescript-7/bin/tsc',
      '--pretty',
      'false',
      '--strictFunctionTypes',
      isOn,
    )
    return [...stdout.matchAll(/^(\S.*?)\(\d+(?=,\d+\): error TS)/gm)]
  })
  const lines = new Set(loose.map(([line]) => line))
  return { variance: strict.filter(([line]) => !lines.has(line)).length, others: loose.map(([, file]) => file) }
}

const emitted = (fileName, text) =>
  fileName.endsWith('.d.ts')
    ? ''
    : ts.transpile(text, { target: 'esnext', module: 'preserve', jsx: 'preserve', removeComments: true }, fileName)

const table = {}
for (const { name, project, files } of applications(process.argv.length > 2 ? process.argv.slice(2) : undefined)) {
  const folder = path.dirname(project)
  const texts = new Map(files.map((file) => [file, withoutAny(file, fs.readFileSync(file, 'utf8'))]))
  for (const [file, text] of texts) fs.writeFileSync(file, text)
  const before = compile(folder)
  const { status, stderr } = node(folder, 'dist/cli/main.js', 'cure', '--write')
  if (status > 1) throw new Error(stderr)
  const edited = files
    .map((file) => [file, fs.readFileSync(file, 'utf8')])
    .filter(([file, text]) => text !== texts.get(file))
  const after = edited.length > 0 ? compile(folder) : before
  const countIn = ({ others }, file) => others.filter((other) => other === file).length
  table[name] = {
    errors: before.variance,
    cured: before.variance - after.variance,
    'files with more other errors': new Set(after.others.filter((it) => countIn(after, it) > countIn(before, it))).size,
    'files with other JavaScript': edited.filter(
      ([file, text]) => emitted(file, text) !== emitted(file, texts.get(file)),
    ).length,
  }
}
console.table(table)
process.exitCode = Object.values(table).some((row) => Object.values(row).slice(2).some(Boolean)) ? 1 : 0
