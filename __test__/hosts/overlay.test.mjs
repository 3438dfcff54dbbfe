// Vite's dev server, seen from headless Chromium.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { chromium } from 'playwright-core'
import tsVariance from 'ts-variance/vite'
import { createServer } from 'vite'
import { folderWith } from '../support/folder.mjs'
import { CLEAN, FAULTY, TSCONFIG } from '../support/samples.mjs'
import { until } from '../support/wait.mjs'

const onPath = (name) => process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name))
const executablePath =
  process.env.CHROMIUM || ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find(fs.existsSync)
const skip = !executablePath && !process.env.CI && 'needs Chromium on the PATH, or in CHROMIUM'

test("Vite's overlay shows a fault, and goes when it is mended", { skip }, async (t) => {
  const main = (text) => `import type { Sink } from './sink'\ndocument.querySelector('p')!.textContent = '${text}'`
  const folder = folderWith({
    'tsconfig.json': TSCONFIG,
    'index.html': '<p></p><script type="module" src="/src/main.ts"></script>',
    'src/main.ts': main('running'),
    'src/sink.ts': FAULTY,
  })
  const options = { root: folder.root, logLevel: 'silent', server: { host: '127.0.0.1', port: 0 } }
  const server = await createServer({ ...options, plugins: [tsVariance()] })
  t.after(() => server.close())
  await server.listen()
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
  t.after(() => browser.close())
  const page = await browser.newPage()
  page.setDefaultTimeout(60_000)
  const overlay = page.locator('vite-error-overlay')
  const shown = (text) => overlay.getByText(text).first().waitFor()
  const gone = () => overlay.waitFor({ state: 'detached' })

  await page.goto(server.resolvedUrls.local[0])
  await shown('annotation-mismatch')
  assert.match(await overlay.locator('.file').innerText(), /src\/sink\.ts:1:\d+/)
  assert.ok((await overlay.locator('.frame').innerText()).includes(FAULTY))
  assert.equal(await page.locator('p').innerText(), 'running')

  await page.reload()
  await shown('annotation-mismatch')

  await until(() => server.watcher.getWatched()[folder.path('src')]?.includes('sink.ts'))
  folder.write({ 'src/sink.ts': CLEAN })
  await gone()

  // Markup in the user's code stays text.
  folder.write({ 'src/sink.ts': FAULTY.replace('put', '"<img id=injected>"') })
  await shown('<img id=injected>')
  assert.equal(await page.locator('#injected').count(), 0)

  // The fault goes with the last import of its file.
  folder.write({ 'src/main.ts': main('alone').replace(/.*\n/, '') })
  await page.getByText('alone').waitFor()
  await gone()
})
