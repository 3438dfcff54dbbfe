// Fits the addon into a cap on address space, such as `ulimit -v` sets on Linux. Under a cap, a failed allocation in the
// addon aborts the process, and each of Node's threads reserves 64 MiB for its heap as soon as it can. So the addon's heap
// and stacks are reserved when it loads, before Node takes the space.
//
// This is the only code that looks at the cap. It cannot be in the addon, because the allocator reads its settings while
// the binary loads. Node has no call for the cap, so it is read from /proc. All sizes here are in MiB.
import { readFileSync } from 'node:fs'
import { usageError } from './errors.js'

/** The addon's allocator, mimalloc, gives each thread a segment of this size. */
const SEGMENT = 32
/** What a thread reserves beside its stack: one segment, and the heap that glibc gives it. */
const THREAD_OVERHEAD = SEGMENT + 64
/** The smallest stack that the addon uses, and a margin. */
const ROOM_TO_START = 20
/** Two segments, the binary and the smallest stack. */
const ROOM_TO_LOAD = 100

export interface PoolOwner {
  /** Starts as many threads, with stacks as large, as fit into `allowance`. */
  startPool(allowance: number, threadOverhead: number): void
}

function numberIn(file: string, pattern: RegExp): number {
  try {
    return Number(pattern.exec(readFileSync(file, 'utf8'))?.[1])
  } catch {
    return NaN
  }
}

/** The cap, or `undefined` if there is none. */
export function addressLimit(): number | undefined {
  if (process.platform !== 'linux') return undefined
  return numberIn('/proc/self/limits', /Max address space +(\d+)/) / 2 ** 20 || undefined
}

/** The address space that the process may still reserve. */
function room(): number {
  const limit = addressLimit()
  return limit === undefined ? Infinity : limit - (numberIn('/proc/self/status', /VmSize:\s+(\d+)/) || 0) / 1024
}

/** Whether one more thread with a small stack would still leave room for the threads that Node starts later. */
export function hasRoomForThread(): boolean {
  return room() > 4 * THREAD_OVERHEAD
}

/** Loads the addon. Under a cap, its heap gets a third of the room, and its threads get half of the rest. */
export function loadWithinLimit<Addon extends PoolOwner>(load: () => Addon): Addon {
  const before = room()
  if (before === Infinity) return load()
  if (before < ROOM_TO_LOAD) throw usageError('too little address space is left to load the addon; raise `ulimit -v`')
  const segments = Math.min(Math.max(Math.floor(before / 3 / SEGMENT), 2), 16)
  // Without the second setting, the allocator would later reserve a gibibyte at a time.
  const settings = { MIMALLOC_RESERVE_OS_MEMORY: `${segments * SEGMENT}MiB`, MIMALLOC_ARENA_RESERVE: '0' }
  const added = Object.entries(settings).filter(([name]) => process.env[name] === undefined)
  for (const [name, value] of added) process.env[name] = value
  try {
    const addon = load()
    const after = room()
    if (after < ROOM_TO_START) throw usageError('too little address space is left to start a thread; raise `ulimit -v`')
    // The allowance is passed as a 32-bit integer, and a tebibyte is more than the pool can use.
    addon.startPool(Math.min(after / 2, 2 ** 20), THREAD_OVERHEAD)
    return addon
  } finally {
    for (const [name] of added) Reflect.deleteProperty(process.env, name)
  }
}
