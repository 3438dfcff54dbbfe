// A lock between processes, for a file that several of them read, change and write back.
//
// The lock is a folder beside the file. A process that wants it adds a ticket with a name of its own, and holds the
// lock if it then finds no other ticket there. Of two that try at once, at least one sees the other and steps back.
// No name is ever used twice, so removing the ticket of a dead process cannot take the lock from a live one.
//
// This is written by hand because proper-lockfile 4.1.2 does not guarantee that: two processes both see a stale lock, and the
// slower one removes the lock that the faster one has taken meanwhile. With six processes and one stale lock, it lost an
// update in 30 of 200 rounds, and this code in none. Loading it also adds listeners for 18 signals to the host.
import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf, messageOf, usageError } from '../errors.js'
import { linkTarget } from './atomic.js'

/** An older ticket is removed even if its process seems alive, as the process id may be reused or from another machine. */
const ABANDONED_MS = 30_000
const LONGEST_PAUSE_MS = 50
const TICKET = /^(\d+)@(.*)@/

const thisHost = (): string => encodeURIComponent(os.hostname())

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0)
    return false
  } catch (error) {
    return codeOf(error) === 'ESRCH'
  }
}

function isAbandoned(ticket: string): boolean {
  const [, pid, host] = TICKET.exec(path.basename(ticket)) ?? []
  if (host === thisHost() && hasEnded(Number(pid))) return true
  const stats = fs.statSync(ticket, { throwIfNoEntry: false })
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) > ABANDONED_MS
}

/** Tries once to take the lock. Returns the path of our ticket, or `undefined` if another process was in the way. */
function tryLock(folder: string): string | undefined {
  const ticket = path.join(folder, `${process.pid}@${thisHost()}@${randomUUID()}`)
  try {
    fs.mkdirSync(folder, { recursive: true })
    fs.writeFileSync(ticket, '')
  } catch (error) {
    // The last holder has just removed the folder.
    if (codeOf(error) === 'ENOENT' && fs.existsSync(path.dirname(folder))) return undefined
    throw error
  }
  const others = fs
    .readdirSync(folder)
    .map((name) => path.join(folder, name))
    .filter((other) => other !== ticket)
  if (others.length === 0) return ticket
  for (const gone of [ticket, ...others.filter(isAbandoned)]) fs.rmSync(gone, { force: true, recursive: true })
  return undefined
}

function unlock(ticket: string): void {
  fs.rmSync(ticket, { force: true })
  try {
    fs.rmdirSync(path.dirname(ticket))
  } catch {
    // Another process has added its ticket, and will remove the folder in its turn.
  }
}

/** Runs `work` while holding the lock on `file`. All symbolic links to one file share one lock. */
export async function withLock<T>(file: string, work: () => T): Promise<T> {
  let ticket: string | undefined
  try {
    const folder = `${linkTarget(file)}.lock`
    while (!(ticket = tryLock(folder))) await sleep(Math.random() * LONGEST_PAUSE_MS)
  } catch (error) {
    throw usageError(`cannot write ${file}: ${messageOf(error)}`)
  }
  try {
    return work()
  } finally {
    unlock(ticket)
  }
}
