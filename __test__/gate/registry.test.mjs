// `diff name@version` must ask the registry that npm itself would ask. Both registries here are local stand-ins.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import { test } from 'node:test'
import { folderWith } from '../support/folder.mjs'
import { command, npm } from '../support/process.mjs'
import { GET, PUT } from './support.mjs'

const MANIFEST = { name: '@acme/lib', version: '1.0.0', types: 'index.d.ts' }
const version = (body) => ({ 'package.json': MANIFEST, 'index.d.ts': `export interface Box<T> { ${body} }` })

/** Serves the covariant version under `/private/`, and nothing under `/public/`. */
async function registry(t) {
  const packed = folderWith(version(GET))
  const tarball = fs.readFileSync(packed.path(npm(['pack', '--silent'], { cwd: packed.root }).stdout.trim()))
  const asked = []
  const server = http.createServer(({ url }, response) => {
    asked.push(url)
    if (!url.startsWith('/private/')) return response.writeHead(404).end('{}')
    if (url.endsWith('.tgz')) return response.end(tarball)
    const versions = { '1.0.0': { ...MANIFEST, dist: { tarball: `${origin}/private/lib.tgz` } } }
    response.end(JSON.stringify({ name: MANIFEST.name, 'dist-tags': { latest: '1.0.0' }, versions }))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close())
  const origin = `http://127.0.0.1:${server.address().port}`
  return { origin, asked }
}

for (const [name, file, root] of [
  ["the root of npm's workspace", '.npmrc', { 'package.json': { workspaces: ['packages/*'] } }],
  [
    "the root of pnpm's workspace",
    '.npmrc',
    { 'package.json': {}, 'pnpm-workspace.yaml': 'packages:\n  - packages/*' },
  ],
  ['the package', 'packages/lib/.npmrc', {}],
  ['the machine', 'global/etc/npmrc', {}],
]) {
  test(`diff uses the npm settings of ${name}`, async (t) => {
    const { origin, asked } = await registry(t)
    const folder = folderWith({ ...root, [file]: `@acme:registry=${origin}/private/`, 'home/.npmrc': '' })
    for (const [inner, text] of Object.entries(version(`${GET}; ${PUT}`)))
      folder.write({ [`packages/lib/${inner}`]: text })
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([key]) => !/^npm_|_proxy$/i.test(key))),
      npm_config_registry: `${origin}/public/`,
      npm_config_userconfig: folder.path('home/.npmrc'),
      npm_config_prefix: folder.path('global'),
      npm_config_cache: folder.path('cache'),
      npm_config_update_notifier: 'false',
    }
    const output = await new Promise((resolve) => {
      const args = [command, 'diff', '@acme/lib@latest', '.']
      execFile(process.execPath, args, { cwd: folder.path('packages/lib'), env }, (_, out, err) => resolve(out + err))
    })
    assert.match(output, /`T` of `Box` was covariant and is now invariant/)
    assert.deepEqual(
      asked.filter((url) => !url.startsWith('/private/')),
      [],
    )
    assert.deepEqual(
      fs.readdirSync(folder.path('packages/lib')).filter((it) => /node_modules|lock/.test(it)),
      [],
    )
  })
}
