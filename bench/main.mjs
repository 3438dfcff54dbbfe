// The benchmark. docs/performance.md has the method.
//   npm run bench -- [applications] [packages] [computing] [sources] [warm] [scaling] [monorepo] [--runs 5] [--write]
// With --write, the figures and the charts in docs/ are replaced.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { applications } from './applications.mjs'
import { chart } from './chart.mjs'
import { peakMemory, race } from './cold.mjs'
import { computingDeclarations, declarations, install, peers, PEERS, sources } from './corpus.mjs'
import { geometricMean, median } from './measure.mjs'
import { monorepo } from './monorepo.mjs'
import { costs, SHAPES } from './scaling.mjs'
import { editsAcross, oneEdit, smallCall } from './warm.mjs'

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '5' }, write: { type: 'boolean' } },
})
const runs = Number(flags.runs)
const docs = (name) => path.join(import.meta.dirname, '../docs', name)

const figure = (value, unit) => {
  if (Number.isNaN(value)) return 'n/a'
  return value.toLocaleString('en', { maximumFractionDigits: value < 1 ? 2 : value < 10 ? 1 : 0 }) + unit
}
const ms = (value) => figure(value, ' ms')
const mb = (value) => figure(value, ' MB')
const times = (value) => `${value.toFixed(1)}×`
const size = (bytes) => (bytes === undefined ? '' : mb(bytes / 1e6))

function table(head, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`
  return [head, head.map((_, index) => (index ? '--:' : '---')), ...rows].map(line).join('\n')
}

function progress(name) {
  console.error(`measuring ${name}`)
}

/** Each gives its figures as Markdown. */
const SECTIONS = {
  applications() {
    const runners = ['floor', 'ours', 'tsrs', 'ts7']
    const rows = applications().map(({ name, project, bytes }) => {
      progress(name)
      const megabytes = Object.fromEntries(runners.slice(1).map((runner) => [runner, peakMemory(project, runner)]))
      return { name, bytes, megabytes, ...race(project, runners, runs) }
    })
    const title = 'Time of a cold process on the source of each code base (logarithmic; left is faster)'
    if (flags.write) fs.writeFileSync(docs('performance-applications.svg'), chart(title, rows))
    const mean = Object.fromEntries(runners.map((runner) => [runner, geometricMean(rows.map((row) => row[runner]))]))
    const cells = ({ name, bytes, floor, ours, tsrs, ts7, megabytes }) => [
      ...[name, size(bytes), ms(floor), ms(ours)],
      ...[tsrs, ts7].map((peer) => `${ms(peer)} (${times(peer / ours)})`),
      ...runners.slice(1).map((runner) => (megabytes ? mb(megabytes[runner]) : '')),
    ]
    const head = [
      'Source',
      'Size',
      'Parse only',
      'ts-variance',
      'tsrs',
      '`tsc` 7',
      'Peak memory',
      'That of tsrs',
      'That of `tsc` 7',
    ]
    const image =
      '![Cold times and peak memory for each code base, as in the table below](performance-applications.svg)'
    return `${image}\n\n${table(head, [...rows, { name: '**Geometric mean**', ...mean }].map(cells))}`
  },

  packages() {
    const runners = ['node', 'floor', 'ours', 'tsrs', 'ts7', 'ts6']
    const rows = declarations().map(({ name, project, bytes }) => {
      progress(name)
      return { name, bytes, ...race(project, runners, runs) }
    })
    const title = 'Time of a cold process on the declarations of each package (logarithmic; left is faster)'
    if (flags.write) fs.writeFileSync(docs('performance.svg'), chart(title, rows))
    const mean = Object.fromEntries(runners.map((runner) => [runner, geometricMean(rows.map((row) => row[runner]))]))
    const cells = ({ name, bytes, floor, ours, tsrs, ts7, ts6 }) => [
      ...[name, size(bytes), ms(floor), ms(ours)],
      ...[tsrs, ts7, ts6].map((peer) => `${ms(peer)} (${times(peer / ours)})`),
    ]
    const head = ['Package', 'Size', 'Parse only', 'ts-variance', 'tsrs', '`tsc` 7', '`tsc` 6']
    const body = [...rows, { name: '**Geometric mean**', ...mean }].map(cells)
    return `${table(head, body)}\n\nAn empty Node process takes ${ms(mean.node)} of each.`
  },

  computing() {
    const rows = computingDeclarations().map(({ name, project }) => {
      progress(name)
      const { command, quiet, ts7 } = race(project, ['command', 'quiet', 'ts7'], runs)
      return [name, ms(command), ms(quiet), `${ms(ts7)} (${times(ts7 / quiet)})`]
    })
    return table(['Package', '`ts-variance`', '`ts-variance --quiet`', '`tsc` 7'], rows)
  },

  sources() {
    const rows = sources().map(({ name, project, bytes }) => {
      progress(`the source of ${name}`)
      const { floor, ours, ts7 } = race(project, ['floor', 'ours', 'ts7'], runs)
      const memory = ['ours', 'ts7'].map((runner) => mb(peakMemory(project, runner)))
      return [name, size(bytes), ms(floor), ms(ours), `${ms(ts7)} (${times(ts7 / ours)})`, ...memory]
    })
    return table(['Source', 'Size', 'Parse only', 'ts-variance', '`tsc` 7', 'Peak memory', 'That of `tsc` 7'], rows)
  },

  warm() {
    const { project, files } = sources().find(({ name }) => name === 'rxjs')
    const { ours: cold } = race(project, ['ours'], runs)
    const edited = files.find((file) => path.basename(file) === 'map.ts')
    const { fresh, all, one } = oneEdit(project, edited)
    const [tldraw] = applications(['tldraw'])
    const [edits, coldTldraw] = [editsAcross(tldraw.project, tldraw.files), race(tldraw.project, ['ours'], runs).ours]
    const share = (name, value, whole = cold) => [name, ms(value), figure((100 * value) / whole, '%')]
    return table(
      ['Call', 'Time', 'Share of a cold process'],
      [
        ['`checkVariance` on 100 lines that use `Promise`, `Map` and `Array`', ms(smallCall()), ''],
        share('`checkVariance` on the rxjs source', fresh),
        share('One edit there, then `project.check()`', all),
        share('One edit there, then `project.check({ only: [file] })`', one),
        share(
          `One edit in tldraw, then \`project.check()\`: the median of ${edits.length} files`,
          median(edits),
          coldTldraw,
        ),
        share('The same: the worst of them', edits.at(-1), coldTldraw),
      ],
    )
  },

  scaling() {
    const rows = Object.entries(SHAPES).map(([name, { size, texts }]) => {
      progress(name.toLowerCase())
      // The small calls are so short that a few of them give no steady ratio.
      const [small, large] = costs([size, 10 * size].map(texts), 5 * runs)
      const growth = (key, format) =>
        `${format(small[key])} → ${format(large[key])} (${times(large[key] / small[key])})`
      return [name, `${figure(size, '')} → ${figure(10 * size, '')}`, growth('ms', ms), growth('megabytes', mb)]
    })
    return table(['What grows', 'Count', 'Time', 'Memory'], rows)
  },

  monorepo() {
    progress('a monorepo')
    const { filesPerPackage, small, large, lint, parse } = monorepo(400, runs)
    const row = (name, cost, ratio = '') => [name, ms(cost.ms) + ratio, mb(cost.megabytes)]
    return table(
      [`Packages of ${filesPerPackage} files`, 'Time', 'Peak memory'],
      [
        row('`ts-variance` on 40', small),
        row('`ts-variance` on 400', large, ` (${times(large.ms / small.ms)})`),
        row('ESLint with the plugin, on the last 10 of 400', lint),
        row('The same with no rule', parse),
      ],
    )
  },
}

function machine() {
  const version = (name) => JSON.parse(fs.readFileSync(new URL(import.meta.resolve(`${name}/package.json`)))).version
  return (
    `Measured on ${os.availableParallelism()} cores of ${os.cpus()[0].model} (${process.platform} ${process.arch}), ` +
    `with Node ${process.versions.node}, TypeScript ${version('typescript')} and ${version('typescript-7')}, ` +
    `and tsrs ${PEERS.tsrs}. ` +
    `A time of a whole process is the median of ${runs} runs.`
  )
}

function report(name, markdown) {
  console.log(`\n${markdown}\n`)
  if (!flags.write) return
  const [start, end] = [`<!-- ${name} -->`, `<!-- /${name} -->`]
  const page = fs.readFileSync(docs('performance.md'), 'utf8')
  if (!page.includes(start) || !page.includes(end)) throw new Error(`docs/performance.md lacks ${start} or ${end}`)
  const rewritten = `${page.slice(0, page.indexOf(start))}${start}\n\n${markdown}\n\n${page.slice(page.indexOf(end))}`
  fs.writeFileSync(docs('performance.md'), rewritten)
}

if (!(Number.isInteger(runs) && runs > 0) || positionals.some((name) => !Object.hasOwn(SECTIONS, name))) {
  console.error(`usage: npm run bench -- [${Object.keys(SECTIONS).join('] [')}] [--runs COUNT] [--write]`)
  process.exit(2)
}
install()
install(peers, PEERS)
report('machine', machine())
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) report(name, SECTIONS[name]())
