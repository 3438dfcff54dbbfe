// The platforms that have a prebuilt binary. Each has a package under npm/.
import fs from 'node:fs'
import path from 'node:path'

export const root = path.resolve(import.meta.dirname, '..')

/** @type {string[]} */
export const platforms = fs.readdirSync(path.join(root, 'npm')).sort()

/** @returns {string} the name of this machine's platform, as the loader spells it */
export function currentPlatform() {
  const { platform, arch } = process
  if (platform !== 'linux') return `${platform}-${arch}${platform === 'win32' ? '-msvc' : ''}`
  const { header } = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport())
  return `linux-${arch}-${header.glibcVersionRuntime ? 'gnu' : 'musl'}`
}

/** @param {string} platform */
export function addonName(platform) {
  return `ts-variance.${platform}.node`
}
