// Creates and recognises the errors that the package throws.
import type { ErrorCode } from '../index.js'

export function codedError(code: ErrorCode, message: string): Error {
  return Object.assign(new Error(message), { code })
}

export function usageError(message: string): Error {
  return codedError('ERR_TS_VARIANCE_USAGE', message)
}

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null)?.code
}

export function messageOf(error: unknown): string {
  return (error as { message?: string } | null)?.message ?? String(error)
}

export function isUsageError(error: unknown): boolean {
  return codeOf(error) === 'ERR_TS_VARIANCE_USAGE'
}

/** The result of `read`, or `undefined` if it throws. Use it only where the reason for a failure does not matter. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]'
}
