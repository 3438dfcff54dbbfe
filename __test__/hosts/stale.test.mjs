// Whatever changes on disk, each host that stays open must come to say what a cold run says.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { test } from 'node:test'
import { ESLint } from 'eslint'
import { checkVariance, createProject } from 'ts-variance'
import lintPlugin from 'ts-variance/eslint'
import vitePlugin from 'ts-variance/vite'
import typescriptEslint from 'typescript-eslint'
import { createLogger, createServer } from 'vite'
import { Editor } from '../support/editor.mjs'
import { Folder, folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli, command } from '../support/process.mjs'
import { seeded } from '../support/random.mjs'
import { until } from '../support/wait.mjs'
import { BUNDLERS } from './bundlers.mjs'

const MAIN = 'src/main.ts'
const port = (isBad) => `export type Port<T> = ${isBad ? '(value: T) => void' : '() => T'}\n`
const PORTS = [
  '@acme/installed',
  'patched',
  'sibling',
  'moving',
  './linked',
  'aliased',
  './folder/deep/port',
  '../../far/away/port',
]
const SOURCE = [
  'export interface Always<out T> { readonly put: (value: T) => void }',
  ...PORTS.map((from, n) => `export interface User${n}<out T> { readonly port: import('${from}').Port<T> }`),
].join('\n')

function link(folder, name, target) {
  fs.rmSync(folder.path(name), { force: true })
  fs.symlinkSync(folder.path(target), folder.path(name))
}

const move = (folder, from, to) => fs.renameSync(folder.path(from), folder.path(to))
const tsconfig = (isOn) => ({
  compilerOptions: { types: [], lib: ['es2022'], paths: { aliased: [`../ports/${isOn ? 'bad' : 'good'}/index.d.ts`] } },
  include: ['src'],
})

/** Each turns something on or off that changes the report on `app`. */
const CHANGES = {
  'a package at the root': (folder, isOn) =>
    isOn
      ? folder.write({ 'node_modules/@acme/installed/index.d.ts': port(false) })
      : folder.remove('node_modules/@acme'),
  'an installed package': (folder, isOn) =>
    folder.write({
      'node_modules/patched/package.json': { version: `1.0.${Number(isOn)}` },
      'node_modules/patched/index.d.ts': port(isOn),
    }),
  "a linked sibling's manifest": (folder, isOn) =>
    folder.write({ 'sibling/package.json': { types: isOn ? 'bad.d.ts' : 'good.d.ts' } }),
  "a linked sibling's source": (folder, isOn) => folder.write({ 'sibling/inner/port.d.ts': port(isOn) }),
  'a link to a package': (folder, isOn) => link(folder, 'node_modules/moving', isOn ? 'ports/bad' : 'ports/good'),
  'a source behind two links': (folder, isOn) => folder.write({ 'common/real.ts': port(isOn) }),
  'a tsconfig behind a link': (folder, isOn) => folder.write({ 'configs/app.json': tsconfig(isOn) }),
  'a renamed folder': (folder, isOn) =>
    move(folder, ...['app/src/folder', 'app/renamed'][isOn ? 'slice' : 'reverse']()),
  'a deleted folder outside': (folder, isOn) =>
    isOn ? folder.remove('far') : folder.write({ 'far/away/port.ts': port(false) }),
  'settings in a parent folder': (folder, isOn) =>
    isOn
      ? folder.write({ 'ts-variance.config.json': { compilerOptions: { strictFunctionTypes: false } } })
      : folder.remove('ts-variance.config.json'),
}

function monorepo() {
  const folder = folderWith({
    [`app/${MAIN}`]: `${SOURCE}\nexport interface Last<out T> { readonly port: import('sibling/inner/port').Port<T> }`,
    'app/src/folder/deep/port.ts': port(false),
    'sibling/good.d.ts': port(false),
    'sibling/bad.d.ts': port(true),
    'ports/good/index.d.ts': port(false),
    'ports/bad/index.d.ts': port(true),
  })
  for (const [name, change] of Object.entries(CHANGES)) {
    if (name !== 'a renamed folder') change(folder, false)
  }
  link(folder, 'node_modules/sibling', 'sibling')
  link(folder, 'ports/hop.ts', 'common/real.ts')
  link(folder, 'app/src/linked.ts', 'ports/hop.ts')
  link(folder, 'app/tsconfig.json', 'configs/app.json')
  return folder
}

const sorted = (lines) => [...new Set(lines.map(Number))].sort((a, b) => a - b).join()
const linesOf = ({ diagnostics }) => sorted(diagnostics.map(({ line }) => line))
const linesIn = (text) => sorted([...text.matchAll(/main\.ts:(\d+)/g)].map(([, line]) => line))

/** Each starts a host on `app`, and gives a function that tells on which lines it last reported something. */
const HOSTS = {
  async '--watch'(t, app) {
    const child = spawn(process.execPath, [command, '--watch', '-f', 'json'], { cwd: app.root })
    const closed = once(child, 'close')
    t.after(() => (child.kill(), closed))
    let output = ''
    child.stdout.setEncoding('utf8').on('data', (text) => (output += text))
    return () => output.endsWith('\n}\n') && linesOf(JSON.parse(output.slice(output.lastIndexOf('\n{\n') + 1)))
  },
  // The editor says that it watches the disk, and then reports nothing, as it does for all outside its folder.
  async 'the language server'(t, app) {
    const editor = await Editor.start(app.root)
    t.after(() => (editor.server.kill(), editor.exited))
    await editor.open(MAIN, app.read(MAIN))
    return () => editor.latest(MAIN) && sorted(editor.latest(MAIN).map(({ range }) => range.start.line + 1))
  },
  async ESLint(_, app) {
    const rules = { 'ts-variance/annotation-mismatch': 'error', 'ts-variance/unresolved': 'warn' }
    const overrideConfig = [
      typescriptEslint.configs.base,
      { files: ['**/*.ts'], plugins: { 'ts-variance': lintPlugin }, rules },
    ]
    const eslint = new ESLint({ cwd: app.root, overrideConfigFile: true, overrideConfig })
    return async () => sorted((await eslint.lintFiles(MAIN))[0].messages.map(({ line }) => line))
  },
  async "Vite's dev server"(t, app) {
    let latest
    const log = (text) => void (text.startsWith('[ts-variance]') && (latest = linesIn(text)))
    const customLogger = Object.assign(createLogger('silent'), { error: log, warn: log, info: log })
    const config = {
      root: app.root,
      configFile: false,
      customLogger,
      plugins: [vitePlugin()],
      optimizeDeps: { noDiscovery: true },
    }
    const server = await createServer({ ...config, server: { middlewareMode: true, ws: false } })
    t.after(() => server.close())
    await server.environments.client.transformRequest(`/${MAIN}`)
    return () => latest
  },
}
for (const [name, bundler] of Object.entries(BUNDLERS)) {
  HOSTS[name] = async (t, app) => {
    let latest
    const { default: plugin } = await import(`ts-variance/${name}`)
    const onResult = ({ errors, warnings }) => (latest = linesIn([...errors, ...warnings].join()))
    t.after(await bundler.watch(app, plugin(), MAIN, onResult))
    return () => latest
  }
}

/** Every change is turned on and off again, in a random order. */
function* randomChanges(folder, seed) {
  const { below } = seeded(seed)
  const [left, on] = [[...Object.keys(CHANGES), ...Object.keys(CHANGES)], new Set()]
  while (left.length > 0) {
    const [name] = left.splice(below(left.length), 1)
    if (!on.delete(name)) on.add(name)
    CHANGES[name](folder, on.has(name))
    yield `${name}, turned ${on.has(name) ? 'on' : 'off'}`
    // These settings hide most other changes, so they do not stay.
    if (name.startsWith('settings') && on.delete(name)) {
      CHANGES[name](folder, false)
      yield `${name}, removed`
    }
  }
}

test(
  'after each random change, every host that stays open agrees with a cold run',
  needs('symbolic links'),
  async (t) => {
    const folder = monorepo()
    const app = new Folder(folder.path('app'))
    const hosts = []
    for (const [name, start] of Object.entries(HOSTS)) hosts.push([name, await start(t, app)])
    let before
    async function agree(after) {
      const cold = linesOf(JSON.parse(cli(app, ['-f', 'json']).stdout))
      assert.notEqual(cold, before, `${after} makes no difference`)
      before = cold
      for (const [name, latest] of hosts) {
        let said
        await until(
          async () => (said = await latest()) === cold,
          () => `${name} to say ${cold} and not ${said}, after ${after}`,
        )
      }
    }
    await agree('the start')
    for (const change of randomChanges(folder, 1)) await agree(change)
  },
)

test('after each random change, an open project gives the report of a cold run', needs('symbolic links'), () => {
  for (let seed = 1; seed <= 10; seed++) {
    const folder = monorepo()
    const options = { cwd: folder.path('app') }
    const project = createProject(options)
    for (const change of randomChanges(folder, seed)) {
      assert.deepEqual(project.check(), checkVariance(options), `seed ${seed}: ${change}`)
    }
    project.close()
  }
})
