// The language server on the source of tldraw: the cost of a hover after an edit, and memory over many edits.
//   npm run bench:editor -- [--edits 2000]
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { Editor } from '../__test__/support/editor.mjs'
import { command } from '../__test__/support/process.mjs'
import { applications } from './applications.mjs'
import { env, median } from './measure.mjs'

const edits = Number(parseArgs({ options: { edits: { type: 'string', default: '2000' } } }).values.edits)
if (!(Number.isInteger(edits) && edits >= 100)) throw new Error('--edits takes a whole number of at least 100')

/** Files that much of the source imports, each with a name to hover on. */
const SUBJECTS = [
  ['a type of the edited file', 'src/lib/ui/context/actions.tsx', 'interface |TLUiActionItem'],
  ['a class of a dependency', 'src/lib/shapes/arrow/ArrowShapeUtil.tsx', 'extends |ShapeUtil'],
]

const root = path.dirname(applications(['tldraw'])[0].project)

function coldRun() {
  const start = performance.now()
  try {
    execFileSync(process.execPath, [command, '--quiet'], { cwd: root, env, stdio: ['ignore', 'ignore', 2] })
  } catch (error) {
    if (error.status !== 1) throw error
  }
  return performance.now() - start
}

const megabytes = (pid) => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })) / 1024

const editor = await Editor.start(root)
for (const [, file] of SUBJECTS) await editor.open(file, `${fs.readFileSync(path.join(root, file), 'utf8')}// edit 0\n`)

/** Milliseconds from an edit to the answer to a hover. No text comes twice, and every fifth does not parse. */
async function editAndHover([, file, name], round) {
  const start = performance.now()
  const text = round % 5 === 4 ? `const half${round} = (` : `export type Edit${round}<T> = { value: T }`
  await editor.replace(file, editor.text(file).match(/.*\/\/ edit \d+/)[0], `${text} // edit ${round}`)
  assert.match(await editor.hover(file, name), /variant/)
  return performance.now() - start
}

const [cold, hovers, memory] = [[], SUBJECTS.map(() => []), []]
for (let round = 1; round <= edits; round++) {
  const subject = round % SUBJECTS.length
  hovers[subject].push(await editAndHover(SUBJECTS[subject], round))
  // Code actions check the file with the rules, as a pause in typing would.
  if (round % 25 === 0) await editor.actions(SUBJECTS[subject][1])
  if (round % Math.floor(edits / 5) === 0) {
    memory.push(`${megabytes(editor.server.pid).toFixed(0)} MB after ${round}`)
    // Among the hovers, so that a change in load falls on both.
    cold.push(coldRun())
  }
}
await editor.stop()

const row = (name, ms) => `| ${name} | ${ms.toFixed(0)} ms | ${((100 * ms) / median(cold)).toFixed(1)}% |`
console.log(
  `| Call | Time | Share of a cold run |\n| --- | --: | --: |\n${row('A cold run of the command', median(cold))}`,
)
SUBJECTS.forEach(([name], index) => console.log(row(`An edit, then a hover on ${name}`, median(hovers[index]))))
console.log(`\nThe server's resident memory is ${memory.join(', ')} edits.`)
