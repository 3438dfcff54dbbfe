// Runs a job of jobs.mjs in a process of its own, under a cap on memory and time.
import assert from 'node:assert/strict'
import path from 'node:path'
import { node } from '../support/process.mjs'
import { timeLimit } from '../support/wait.mjs'

/** The deepest input takes a gigabyte of stack on Linux. Stack frames are larger on Windows. */
const MOST_MEGABYTES = process.platform === 'win32' ? 2560 : 1536

/** `threads` lists where the job runs, in turn: on the `main` thread or in a `worker`. Gives each one's result. */
export function capped(job, argument, { threads = ['main'], megabytes = MOST_MEGABYTES, seconds = 90 } = {}) {
  const input = JSON.stringify({ job, argument, threads, megabytes })
  const script = path.join(import.meta.dirname, 'child.mjs')
  const { status, stdout, stderr } = node(['--expose-gc', script], { input, timeout: timeLimit(seconds) })
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' })
  return JSON.parse(stdout)
}
