import { loadWithinLimit, type PoolOwner } from './address-space.js'

/** The addon's one class. Options, requests and answers are JSON. */
export interface NativeSession {
  setText(file: string, text: string | null): void
  run(request: string): string
  /** If the call may not start a thread and none has been started before, it does its work before it returns. */
  runAsync(request: string, mayStartThread: boolean): Promise<string>
  recall(file: string, text: string): string | null
  close(): void
}

interface Addon extends PoolOwner {
  Session: new (options: string) => NativeSession
  pathAsOnDisk(path: string): string
}

let addon: Addon | undefined

/** Loads the binary on first use. */
export function loadAddon(): Addon {
  return (addon ??= loadWithinLimit(findAddon))
}

/** On Linux, this tries the binaries for both glibc and musl, which is quicker than finding out which one Node uses. */
function findAddon(): Addon {
  const { platform, arch } = process
  const failures: unknown[] = []
  for (const abi of platform === 'linux' ? ['-gnu', '-musl'] : platform === 'win32' ? ['-msvc'] : ['']) {
    const target = `${platform}-${arch}${abi}`
    // The binary is in the root of a checkout, in the platform's package, or in dist/ after an install from git.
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
