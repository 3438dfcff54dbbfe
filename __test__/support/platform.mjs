// What a test may need from the system that it runs on. Where the system lacks it, the test is skipped with the reason.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import { folderWith } from './folder.mjs'

export const IS_WINDOWS = process.platform === 'win32'

/** Windows lets only some users make symbolic links. Wine makes neither those nor junctions, and may not say so. */
function canLink(type) {
  const folder = folderWith({ 'target/file': '' })
  try {
    fs.symlinkSync(folder.path('target'), folder.path('link'), type)
  } catch {
    return false
  }
  return folder.exists('link/file')
}

/** Whether the temporary folder is on a file system that ignores letter case, as is usual on Windows and macOS. */
export function ignoresCase() {
  return folderWith({ name: '' }).exists('NAME')
}

/** Whether Node runs under Wine, or was built for another processor than the system's own programs. */
function isEmulated() {
  if (IS_WINDOWS) return process.env.WINECONFIGDIR !== undefined
  return spawnSync('uname', ['-m'], { encoding: 'utf8' }).stdout.trim() !== os.machine()
}

/** On Windows, npm installs a command as a batch file that relies on a quirk of cmd.exe, which Wine's copy lacks. */
export function runsInstalledCommands() {
  if (!IS_WINDOWS) return true
  const folder = folderWith({ 'probe.cmd': '@goto #_undefined_# 2>NUL || title probe & echo ran\r\n' })
  return spawnSync('probe.cmd', { cwd: folder.root, shell: true, encoding: 'utf8' }).stdout.includes('ran')
}

/** Each of these tells whether the system has the thing that its key names. */
const FACILITIES = {
  'symbolic links': () => canLink('dir'),
  'links to folders': () => canLink('junction'),
  'POSIX signals': () => !IS_WINDOWS,
  'POSIX permissions': () => !IS_WINDOWS,
  'POSIX named pipes': () => !IS_WINDOWS,
  'a POSIX shell': () => !IS_WINDOWS,
  'a system that is not emulated': () => !isEmulated(),
  tar: () => spawnSync('tar', ['--version']).status === 0,
  'drive letters': () => IS_WINDOWS,
  'files that can be locked': () => IS_WINDOWS,
  'a file system that ignores case': ignoresCase,
  'a file system that tells case apart': () => !ignoresCase(),
  // Only Linux enforces `ulimit -v`. Under an emulator, the cap would be on the emulator's own memory too.
  'a cap on address space': () => process.platform === 'linux' && !isEmulated(),
}

/** The options for a test that needs all these facilities. */
export function needs(...names) {
  const missing = names.find((name) => !FACILITIES[name]())
  return { skip: missing !== undefined && `needs ${missing}` }
}
