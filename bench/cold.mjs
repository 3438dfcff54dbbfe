// Whole processes, from start to exit.
import { spawnSync } from 'node:child_process'
import path from 'node:path'
import { peers } from './corpus.mjs'
import { env, median, runNode, script } from './measure.mjs'

const tsc = (name) => (project) => [path.join(import.meta.dirname, '../node_modules', name, 'bin/tsc'), '-p', project]
const nonEmpty = (call, list) => (project) =>
  script(`if (!api.${call}({ project: ${JSON.stringify(project)} }).${list}.length) process.exit(1)`)
const command = path.join(import.meta.dirname, '../dist/cli/main.js')

const RUNNERS = {
  node: () => ['--input-type=module', '-e', ''],
  floor: nonEmpty('createProject', 'files().roots'),
  ours: nonEmpty('checkVariance', 'declarations'),
  command: (project) => [command, '--project', project],
  quiet: (project) => [command, '--project', project, '--quiet'],
  tsrs: (project) => [path.join(peers, 'node_modules/tsrs/bin/tsrs'), '--fast', '-p', project],
  ts7: tsc('typescript-7'),
  ts6: tsc('typescript'),
}

/** The median milliseconds of each runner. They take turns, so that a change in load falls on all alike. */
export function race(project, runners, runs) {
  const rounds = Array.from({ length: runs }, () => runners.map((name) => runNode(RUNNERS[name](project)).ms))
  return Object.fromEntries(runners.map((name, index) => [name, median(rounds.map((round) => round[index]))]))
}

/** The peak megabytes of a runner's largest process. Not a number where GNU time is missing. */
export function peakMemory(project, runner) {
  const args = ['-f', 'peak %M', process.execPath, ...RUNNERS[runner](project)]
  const { stderr } = spawnSync('time', args, { env, encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] })
  return /^peak (\d+)$/m.exec(stderr)?.[1] / 1024
}
