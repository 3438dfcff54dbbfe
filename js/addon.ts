import { loadWithinLimit } from './address-space.js'

/** The addon's one class. Options, requests and answers are JSON. */
export interface NativeSession {
  setText(file: string, text: string | null): void
  run(request: string): string
  runAsync(request: string): Promise<string>
  recall(file: string, text: string): string | null
  close(): void
}

interface Addon {
  Session: new (options: string) => NativeSession
  pathAsOnDisk(path: string): string
}

let addon: Addon | undefined

/** Loads the binary on first use. */
export function loadAddon(): Addon {
  return (addon ??= loadWithinLimit(findAddon))
}

/** On Linux, trying both C libraries is quicker than asking which one this is. */
function findAddon(): Addon {
  const { platform, arch } = process
  const failures: unknown[] = []
  for (const abi of platform === 'linux' ? ['-gnu', '-musl'] : platform === 'win32' ? ['-msvc'] : ['']) {
    const target = `${platform}-${arch}${abi}`
    // A checkout's own build, the platform package, and the build that an install from git leaves in dist/.
    for (const id of [`../ts-variance.${target}.node`, `ts-variance-${target}`, `./ts-variance.${target}.node`]) {
      try {
        return require(id) as Addon
      } catch (error) {
        failures.push(error)
      }
    }
  }
  throw (require('./missing-addon.js') as typeof import('./missing-addon.js')).missingAddon(failures)
}
