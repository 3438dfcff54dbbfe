// Builds the addon and the JavaScript.
//   --profile NAME   the Cargo profile (default: $TS_VARIANCE_PROFILE, or release)
//   --js             only the JavaScript
//   --if-needed      only the parts that are missing or older than their sources
//   --platform NAME --target TRIPLE [--zig]   for another platform; --zig links with cargo-zigbuild
//   --pgo FILE       optimises with a profile that bench/train.mjs has recorded
import fs from 'node:fs'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { buildAddon } from './build-addon.mjs'
import { addonName, currentPlatform, root } from './platforms.mjs'

const { values: flags } = parseArgs({
  options: {
    profile: { type: 'string', default: process.env.TS_VARIANCE_PROFILE || 'release' },
    platform: { type: 'string', default: currentPlatform() },
    target: { type: 'string' },
    zig: { type: 'boolean' },
    pgo: { type: 'string' },
    js: { type: 'boolean' },
    'if-needed': { type: 'boolean' },
  },
})

/**
 * @param {string} file
 * @returns {number} when the file, or anything in the folder, last changed
 */
function lastChange(file) {
  const stats = fs.statSync(file, { throwIfNoEntry: false })
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0
  return Math.max(0, ...fs.readdirSync(file).map((name) => lastChange(path.join(file, name))))
}

/**
 * @param {string} product
 * @param {string[]} sources
 */
function isWanted(product, sources) {
  return (
    !flags['if-needed'] ||
    sources.some((source) => lastChange(path.join(root, source)) > lastChange(path.join(root, product)))
  )
}

if (!flags.js && isWanted(addonName(flags.platform), ['src', 'build.rs', 'Cargo.toml', 'Cargo.lock'])) buildAddon(flags)
if (isWanted('dist/index.js', ['js', 'tsconfig.build.json', 'scripts/build-js.mjs'])) {
  const { buildJs } = await import('./build-js.mjs')
  buildJs()
}
