// The process that capped.mjs starts, and its threads.
import { once } from 'node:events'
import fs from 'node:fs'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'

function inWorker(workerData) {
  return new Worker(import.meta.filename, { workerData, resourceLimits: { stackSizeMb: 0.5 } })
}

async function work({ job, argument }) {
  return (await import('./jobs.mjs'))[job](argument)
}

/** A cap on address space would count the stacks that are never touched, so resident memory is watched. */
function watch(megabytes) {
  setInterval(() => {
    if (process.memoryUsage.rss() < megabytes * 2 ** 20) return
    fs.writeSync(2, `more than ${megabytes} MB of memory\n`)
    process.kill(process.pid, 'SIGKILL')
  }, 10)
}

if (isMainThread) {
  const { threads, megabytes, ...task } = JSON.parse(fs.readFileSync(0, 'utf8'))
  inWorker({ megabytes }).unref()
  const results = []
  for (const thread of threads) {
    if (thread === 'main') {
      results.push(await work(task))
    } else {
      const worker = inWorker(task)
      const [[result]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')])
      results.push(result)
    }
  }
  console.log(JSON.stringify(results))
} else if (workerData.job) {
  parentPort.postMessage(await work(workerData))
} else {
  watch(workerData.megabytes)
}
