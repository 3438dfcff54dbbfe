// Tries the packed extension in the `code-server` on the PATH, through headless Chromium on loopback.
// code-server itself needs Node 22.
//   npm run pack:vscode && CHROMIUM=/usr/bin/chromium node editors/trials/vscode.mjs [docs/editor.png]
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import path from 'node:path'
import { chromium } from 'playwright-core'
import { folderWith, repository } from '../../__test__/support/folder.mjs'
import { run } from '../../__test__/support/process.mjs'
import { until } from '../../__test__/support/wait.mjs'
import { project } from './project.mjs'

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'editor.minimap.enabled': false,
  'editor.hover.above': false,
  'files.autoSave': 'off',
  'security.workspace.trust.startupPrompt': 'always',
  // These would go to the network.
  'chat.disableAIFeatures': true,
  'extensions.autoCheckUpdates': false,
  'npm.fetchOnlinePackageInfo': false,
  'json.schemaDownload.enable': false,
  'typescript.disableAutomaticTypeAcquisition': true,
}

async function trial(page, address) {
  const line = (text) => page.locator('.view-line').filter({ hasText: text })
  const folder = project()
  const payload = JSON.stringify([['openFile', `vscode-remote://${new URL(address).host}${folder.path('queue.ts')}`]])
  await page.goto(`${address}?${new URLSearchParams({ folder: folder.root, payload })}`)
  await page.getByRole('button', { name: /Yes, I trust/ }).click()
  await page.locator('.notification-toast').getByText('npm install --save-dev ts-variance').waitFor()
  folder.link('ts-variance')
  await page.getByRole('button', { name: 'Try again' }).click()
  await line(/Sink<in\s*T>/).waitFor()
  await page.locator('.squiggly-error').waitFor()

  await page.keyboard.press('Control+b')
  await line('jobs').getByText('Queue', { exact: true }).click()
  await page.keyboard.press('Control+k')
  await page.keyboard.press('Control+i')
  const hover = page.locator('.monaco-hover').filter({ hasText: 'its sound variance is invariant' })
  // The editor's own TypeScript server has its say in the same hover.
  await until(async () => (await hover.count()) && !/loading/i.test(await hover.innerText()))
  if (process.argv[2]) await page.screenshot({ path: process.argv[2] })
  await hover.getByText('add › item').click()
  await page.getByText('Ln 11,').waitFor()

  await page.keyboard.press('Control+Home')
  for (const key of [...Array(4).fill('ArrowDown'), 'End', ...Array(3).fill('ArrowLeft'), 'Control+.']) {
    await page.keyboard.press(key)
  }
  await page.locator('.action-widget').getByText('Add `in`').waitFor()
  await page.keyboard.press('Enter')
  await page.locator('.tab.dirty').waitFor()
  await page.keyboard.press('Control+s')
  await until(() => folder.read('queue.ts').includes('Sink<in T>'))
}

const home = folderWith({ 'User/settings.json': SETTINGS, 'config.yaml': 'auth: none\nbind-addr: 127.0.0.1:0\n' })
const flags = ['--config', home.path('config.yaml'), '--user-data-dir', home.root, '--extensions-dir', home.path('x')]
const env = { ...process.env, EXTENSIONS_GALLERY: '{}' }
const installed = run('code-server', [...flags, '--install-extension', path.join(repository, 'ts-variance.vsix')], {
  env,
})
assert.equal(installed.status, 0, installed.stderr)

const offline = ['--disable-telemetry', '--disable-update-check', '--disable-proxy']
const server = spawn('code-server', [...flags, ...offline], {
  env,
  detached: true,
  stdio: ['ignore', 'pipe', 'ignore'],
})
let [output, browser] = ['']
server.stdout.on('data', (text) => (output += text))
try {
  const [address] = await until(() => /http:\/\/127\.0\.0\.1:\d+\//.exec(output))
  const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1']
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args })
  const page = await browser.newPage({ viewport: { width: 860, height: 560 } })
  page.setDefaultTimeout(120_000)
  await trial(page, address).catch(async (error) => {
    throw new Error(`${error.message}\nThe page reads:\n${await page.locator('body').innerText()}`)
  })
  console.log('The advice to install, a hint, a diagnostic, a hover, its link and a quick fix work in VS Code.')
} finally {
  await browser?.close()
  // Its whole group, with the extension host and the servers.
  process.kill(-server.pid)
}
