// The ways in which Vite makes more than one bundle, or serves more than one module graph.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import tsVariance from 'ts-variance/vite'
import { build, createBuilder, createLogger, createServer } from 'vite'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { DOUBTFUL, FAULTY } from '../support/samples.mjs'
import { until } from '../support/wait.mjs'

const LIBRARY = { write: false, lib: { entry: 'main.ts', formats: ['es'] } }
const START_WORKER = "export const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })"

/** A configuration for a project with these files, and what Vite logs about it. */
function setUp(files, more) {
  const folder = folderWith({ 'tsconfig.json': {}, ...files })
  const said = []
  const log = (text) => said.push(text)
  const customLogger = Object.assign(createLogger('silent'), { error: log, warn: log })
  const config = { root: folder.root, configFile: false, customLogger, plugins: [tsVariance()], ...more }
  const times = (pattern) => said.filter((text) => pattern.test(text)).length
  return { folder, config, times }
}

async function serve(t, config) {
  const server = { middlewareMode: true, ws: false }
  const started = await createServer({ ...config, server, optimizeDeps: { noDiscovery: true } })
  t.after(() => started.close())
  return started
}

test('one plugin object serves a restarted server, and builds while that runs and after it', async (t) => {
  const { config, times } = setUp({ 'main.ts': FAULTY })
  const server = await serve(t, config)
  await server.restart()
  const failingBuild = () =>
    assert.rejects(
      build({ ...config, customLogger: undefined, logLevel: 'silent', build: LIBRARY }),
      /annotation-mismatch/,
    )
  await failingBuild()
  await server.environments.client.transformRequest('/main.ts')
  await until(() => times(/annotation-mismatch/))
  await server.close()
  await failingBuild()
})

test('the dev server checks the modules of a custom environment', async (t) => {
  const { config, times } = setUp({ 'main.ts': FAULTY }, { environments: { edge: {} } })
  await (await serve(t, config)).environments.edge.transformRequest('/main.ts')
  await until(() => times(/annotation-mismatch/))
})

test('the dev server checks a worker', async (t) => {
  const { config, times } = setUp({ 'worker.ts': FAULTY })
  await (await serve(t, config)).environments.client.transformRequest('/worker.ts?worker_file&type=module')
  await until(() => times(/annotation-mismatch/))
})

test("a build checks a worker, and keeps the worker's own plugins", async () => {
  let calls = 0
  const worker = { plugins: () => [{ name: 'own', buildStart: () => void calls++ }] }
  const { config, folder, times } = setUp({ 'main.ts': START_WORKER, 'worker.ts': FAULTY }, { build: LIBRARY, worker })
  await assert.rejects(build(config), /annotation-mismatch[^]*worker\.ts/)
  assert.equal(calls, 1)
  folder.write({ 'worker.ts': `${DOUBTFUL}postMessage(1)` })
  const code = async (options) => (await build(options))[0].output.map((chunk) => chunk.code ?? chunk.source)
  assert.deepEqual(await code(config), await code({ ...config, plugins: [] }))
  assert.equal(times(/Nowhere/), 1)
})

test('a build for the client and the server warns once, and so does the next', needs('links to folders'), async () => {
  const { config, folder, times } = setUp({
    'main.ts': `${DOUBTFUL}export const one = 1`,
    'server.ts': `export * from './main.ts'\nexport type Own = Absent`,
    // Vite runs this file once for each environment, so each has its own plugin object.
    'vite.config.mjs': "import tsVariance from 'ts-variance/vite'\nexport default { plugins: [tsVariance()] }",
  })
  folder.link('ts-variance')
  const environments = { client: { build: LIBRARY }, ssr: { build: { write: false, ssr: 'server.ts' } } }
  const fromFile = { ...config, configFile: undefined, plugins: [], environments, builder: {} }
  const inline = { ...config, environments, builder: {} }
  for (const [index, options] of [fromFile, inline, inline].entries()) {
    await (await createBuilder(options)).buildApp()
    assert.deepEqual([times(/Nowhere/), times(/Absent/)], [index + 1, index + 1])
  }
})
