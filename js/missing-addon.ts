import { codedError, codeOf, messageOf } from './errors.js'
import { manifest } from './manifest.js'

function currentTarget(): string {
  const { platform, arch } = process
  if (platform !== 'linux') return `${platform}-${arch}${platform === 'win32' ? '-msvc' : ''}`
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } }
  return `linux-${arch}-${header.glibcVersionRuntime ? 'gnu' : 'musl'}`
}

function cure(name: string): string {
  const prebuilt = manifest.optionalDependencies
  if (!prebuilt) return 'Build it with `npm run build` in the checkout of ts-variance, which needs Rust.'
  return name in prebuilt
    ? `Run \`npm install ${name}@${manifest.version}\`, or install again without --omit=optional.`
    : 'This package has none prebuilt for it: install Rust, then install ts-variance from its git repository.'
}

/** The error for a binary that is absent or does not load: it names the platform and the cure. */
export function missingAddon(failures: unknown[]): Error {
  const target = currentTarget()
  const broken = failures.filter((failure) => codeOf(failure) !== 'MODULE_NOT_FOUND').map(messageOf)
  const lines = [
    broken.length ? `ts-variance cannot load its binary for ${target}:` : `ts-variance has no binary for ${target}.`,
    ...broken.map((message) => `  ${message}`),
    cure(`ts-variance-${target}`),
  ]
  return codedError('ERR_TS_VARIANCE_NO_BINARY', lines.join('\n'))
}
