// The tarballs beside old hosts, and under Yarn. These tests fetch the pinned tools from the registry.
import assert from 'node:assert/strict'
import path from 'node:path'
import { describe, test } from 'node:test'
import { currentPlatform } from '../../scripts/platforms.mjs'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { node } from '../support/process.mjs'
import { FAULTY } from '../support/samples.mjs'
import { assertWorks, install, succeed } from './installed.mjs'

const tarballs = succeed(process.execPath, [path.join(repository, 'scripts/pack.mjs'), folderWith().root])
  .trim()
  .split('\n')

describe('beside ESLint 8 and Vite 5', () => {
  const folder = install(['--ignore-scripts', 'eslint@8.57.1', 'vite@5.4.21', ...tarballs])

  test('the API and the command work', () => assertWorks(folder))

  test('the ESLint plugin works', () => {
    const config = `const { parser } = require(${JSON.stringify(path.join(repository, 'node_modules/typescript-eslint/dist/index.js'))})
      module.exports = [{ ...require('ts-variance/eslint').configs.recommended, languageOptions: { parser } }]`
    folder.write({ 'eslint.config.js': config, 'faulty.ts': FAULTY })
    const { stdout } = node(['node_modules/eslint/bin/eslint.js', 'faulty.ts'], { cwd: folder.root })
    assert.match(stdout, /ts-variance\/annotation-mismatch/)
  })

  test(
    'the Vite plugin checks a restarted server, and then a worker in a build',
    needs('a system that is not emulated'),
    () => {
      folder.write({
        'faulty.ts': FAULTY,
        'main.ts': "export default new Worker(new URL('./faulty.ts', import.meta.url))",
        'drive.mjs': `import tsVariance from 'ts-variance/vite'
        import { build, createLogger, createServer } from 'vite'
        let error
        const logged = new Promise((resolve) => (error = resolve))
        const config = { plugins: [tsVariance()], customLogger: { ...createLogger('silent'), error } }
        const server = await createServer({ ...config, server: { middlewareMode: true, ws: false } })
        await server.restart()
        await server.transformRequest('/faulty.ts')
        console.log(await logged)
        await server.close()
        await build({ ...config, build: { lib: { entry: 'main.ts', formats: ['es'] } } }).catch(console.log)`,
      })
      assert.match(succeed(process.execPath, ['drive.mjs'], { cwd: folder.root }), /annotation-mismatch[^]*RollupError/)
    },
  )
})

describe('with the `resolutions` that docs/install.md gives', () => {
  const tools = install(['--ignore-scripts', '--no-bin-links', 'yarn@1.22.22', '@yarnpkg/cli-dist@4.18.1'])
  const registry = succeed('npm', ['config', 'get', 'registry']).trim().replace(/\/$/, '')

  function installWith(tool, env) {
    const resolutions = { [`ts-variance-${currentPlatform()}`]: `file:${tarballs[1]}` }
    const folder = folderWith({ 'package.json': { name: 'user', resolutions }, 'yarn.lock': '' })
    const yarn = (...args) =>
      succeed(process.execPath, [tools.path(`node_modules/${tool}/bin/yarn.js`), ...args], { cwd: folder.root, env })
    yarn('add', '--dev', `ts-variance@file:${tarballs[0]}`)
    return { folder, yarn }
  }

  test('Yarn 1 installs them', () => {
    assertWorks(installWith('yarn', { YARN_REGISTRY: registry, YARN_CACHE_FOLDER: folderWith().root }).folder)
  })

  test("Yarn 4 installs them, and the command runs under Plug'n'Play", () => {
    const env = {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_ENABLE_TELEMETRY: '0',
      YARN_GLOBAL_FOLDER: folderWith().root,
    }
    const { folder, yarn } = installWith('@yarnpkg/cli-dist', env)
    folder.write({ 'a.ts': "import type { Report } from 'ts-variance'\nexport type Box<T> = [T, Report]" })
    assert.match(yarn('ts-variance', 'a.ts'), /Box +T[^]*help: .*Plug'n'Play/)
  })
})
