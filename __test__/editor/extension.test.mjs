// The part of the VS Code extension that runs without VS Code.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import esbuild from 'esbuild'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { command } from '../support/process.mjs'

const entryPoints = [path.join(repository, 'editors/vscode/src/locate.ts')]
const { outputFiles } = await esbuild.build({
  entryPoints,
  bundle: true,
  platform: 'node',
  format: 'esm',
  write: false,
})
const { locate } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)

test('the extension finds the nearest installed ts-variance, or says what to do', needs('links to folders'), () => {
  const folder = folderWith({ 'old/node_modules/ts-variance/package.json': {} })
  assert.match(
    locate(folder.path('src')).problem,
    /npm run pack:local .*`npm install --save-dev` followed by the two files/,
  )
  folder.link('ts-variance')
  assert.equal(fs.realpathSync(locate(folder.path('src/deep')).command), command)
  assert.match(locate(folder.path('old/src')).problem, /has no language server/)
})

test("the advice on installing fits the project's manifest and package manager", () => {
  const folder = folderWith({ 'package.json': {}, 'pnpm-lock.yaml': '' })
  const problem = () => locate(folder.path('src')).problem
  assert.match(problem(), /not on npm yet.*`pnpm add --save-dev`/)
  folder.write({ 'package.json': { devDependencies: { 'ts-variance': 'file:vendor/ts-variance.tgz' } } })
  assert.ok(problem().endsWith(`Run \`pnpm install\` in ${folder.root}.`), problem())
  folder.remove('pnpm-lock.yaml')
  folder.write({ 'yarn.lock': '', '.pnp.cjs': '' })
  assert.match(problem(), /nodeLinker: node-modules.*`yarn install`/)
})
