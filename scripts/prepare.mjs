// npm runs this when the package is installed from git or from a folder, and also on `npm ci` in a checkout.
// Only an install into another project needs a build. Its binary is copied to dist/, so that npm packs it.
import fs from 'node:fs'
import path from 'node:path'
import { addonName, currentPlatform, root } from './platforms.mjs'
import { run } from './run.mjs'

const startedIn = fs.realpathSync(process.env.INIT_CWD ?? root)
if (startedIn !== root && !startedIn.startsWith(root + path.sep)) {
  run(process.execPath, ['scripts/build.mjs', '--if-needed'], { stdio: 'inherit' })
  const addon = addonName(currentPlatform())
  fs.copyFileSync(path.join(root, addon), path.join(root, 'dist', addon))
}
