import { spawnSync } from 'node:child_process'

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length)

/** Loading extra certificates slows every start of Node, and nothing that is timed uses the network. */
export const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined }

/** The arguments that make Node run `code` with the package loaded as `api`. */
export function script(code) {
  return [
    '--input-type=module',
    '-e',
    `import * as api from ${JSON.stringify(import.meta.resolve('ts-variance'))}\n${code}`,
  ]
}

/** Runs Node to its end. `tsc` may find type errors, but nothing else may fail. */
export function runNode(args) {
  const start = performance.now()
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8', maxBuffer: 1 << 28 })
  const ms = performance.now() - start
  if (status !== 0 && !/\(\d+,\d+\): error TS/.test(stdout))
    throw new Error(`node ${args.join(' ')}\n${stdout}${stderr}`)
  return { ms, stdout }
}

/** The median milliseconds of `rounds` calls. */
export function timeCalls(rounds, call) {
  return median(
    Array.from({ length: rounds }, (_, round) => {
      const start = performance.now()
      call(round)
      return performance.now() - start
    }),
  )
}
