// Builds the error for a native binary that cannot be loaded. This module is loaded only when that happens.
import { codedError, codeOf, messageOf } from './errors.js'
import { manifest } from './manifest.js'

function currentTarget(): string {
  const { platform, arch } = process
  if (platform !== 'linux') return `${platform}-${arch}${platform === 'win32' ? '-msvc' : ''}`
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } }
  return `linux-${arch}-${header.glibcVersionRuntime ? 'gnu' : 'musl'}`
}

/**
 * The advice never installs the platform package by name. A package manager would save that as a required dependency,
 * and then refuse to install the user's project on any other platform.
 */
function advice(name: string): string {
  const prebuilt = manifest.optionalDependencies
  if (!prebuilt) return 'Build it with `npm run build` in the checkout of ts-variance, which needs Rust.'
  if (!(name in prebuilt)) {
    return 'This package has none prebuilt for it: install Rust, then install ts-variance from its git repository.'
  }
  return `It comes in the optional dependency ${name}. Turn off any setting that omits optional
dependencies or selects another platform, delete node_modules, and install again on this machine:
  npm install --include=optional
  pnpm install
  yarn install
  bun install
npm before 11.3 can leave that package out of package-lock.json. If it is not installed after that, delete
node_modules again, run \`npm install ts-variance@${manifest.version}\`, and commit the repaired lock file.
Do not add ${name} to package.json: that breaks installs on other platforms.`
}

/** The error for a binary that is absent or does not load. It names the platform, and says how to get the binary. */
export function missingAddon(failures: unknown[]): Error {
  const target = currentTarget()
  const broken = failures.filter((failure) => codeOf(failure) !== 'MODULE_NOT_FOUND').map(messageOf)
  const lines = [
    broken.length ? `ts-variance cannot load its binary for ${target}:` : `ts-variance has no binary for ${target}.`,
    ...broken.map((message) => `  ${message}`),
    advice(`ts-variance-${target}`),
  ]
  return codedError('ERR_TS_VARIANCE_NO_BINARY', lines.join('\n'))
}
