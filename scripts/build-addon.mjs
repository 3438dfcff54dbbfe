import fs from 'node:fs'
import path from 'node:path'
import { addonName, root } from './platforms.mjs'
import { fail, run } from './run.mjs'

/**
 * The environment for Cargo, with `flags` added to the user's own flags for rustc. The encoded variable is used because
 * it allows spaces in paths.
 * @param {string[]} flags
 */
function withRustFlags(flags) {
  if (flags.length === 0) return process.env
  const { CARGO_ENCODED_RUSTFLAGS, RUSTFLAGS = '' } = process.env
  const own = CARGO_ENCODED_RUSTFLAGS?.split('\x1f') ?? RUSTFLAGS.split(' ')
  return { ...process.env, CARGO_ENCODED_RUSTFLAGS: [...own, ...flags].filter(Boolean).join('\x1f') }
}

/**
 * @typedef {object} Build
 * @property {string} profile the Cargo profile
 * @property {string} platform the name of the platform, as in the name of the binary
 * @property {string | undefined} [target] the target triple, if it is not this machine's
 * @property {boolean | undefined} [zig] whether to link with cargo-zigbuild
 * @property {string | undefined} [pgo] a file from bench/train.mjs, for profile-guided optimisation
 */

/**
 * @param {Build} build
 * @param {{ counts: string, folder: string }} [instrumented] makes an addon that writes counts of its branches to the
 *   folder `counts`. The addon and Cargo's own files go to `folder`.
 */
export function buildAddon({ profile, platform, target, zig, pgo }, instrumented) {
  const args = [zig ? 'zigbuild' : 'build', '--lib', '--locked', '--profile', profile]
  // A recorded profile identifies functions by their symbols, and `--target` changes those even if it names this machine.
  // So the build that records and the build that uses the profile both pass it.
  if (target || pgo || instrumented) args.push('--target', target ?? run('rustc', ['--print', 'host-tuple']).trim())
  if (instrumented) args.push('--target-dir', instrumented.folder)
  const flags = []
  // Rust links musl statically by default, which a shared library cannot do.
  if (platform.endsWith('-musl')) flags.push('-Ctarget-feature=-crt-static')
  // With a static C runtime, users of Windows need not install the Visual C++ redistributable.
  if (platform.endsWith('-msvc')) flags.push('-Ctarget-feature=+crt-static')
  if (instrumented) flags.push(`-Cprofile-generate=${instrumented.counts}`)
  if (pgo) flags.push(`-Cprofile-use=${path.resolve(pgo)}`)
  const messages = run('cargo', [...args, '--message-format=json-render-diagnostics'], { env: withRustFlags(flags) })
  /** @type {{ target?: { name: string }, filenames?: string[] }[]} */
  const artifacts = JSON.parse(`[${messages.trim().split('\n').join()}]`)
  const library = artifacts
    .flatMap((artifact) => (artifact.target?.name === 'ts_variance' ? (artifact.filenames ?? []) : []))
    .find((file) => /\.(?:so|dylib|dll)$/.test(file))
  if (!library) fail('cargo built no shared library')
  // Writing over a library in place would crash the processes that have it loaded.
  const addonPath = path.join(instrumented?.folder ?? root, addonName(platform))
  const temporary = `${addonPath}.${process.pid}.tmp`
  fs.copyFileSync(library, temporary)
  fs.renameSync(temporary, addonPath)
}
