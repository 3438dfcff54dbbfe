import fs from 'node:fs'
import path from 'node:path'
import { addonName, root } from './platforms.mjs'
import { fail, run } from './run.mjs'

/** @param {{ profile: string, platform: string, target?: string | undefined, zig?: boolean | undefined }} build */
export function buildAddon({ profile, platform, target, zig }) {
  const args = [zig ? 'zigbuild' : 'build', '--lib', '--locked', '--profile', profile]
  if (target) args.push('--target', target)
  // A shared library cannot link musl statically, which is Rust's default. On Windows, static spares users a runtime.
  const linking = platform.endsWith('-musl') ? '-crt-static' : platform.endsWith('-msvc') ? '+crt-static' : undefined
  const env = linking
    ? { ...process.env, RUSTFLAGS: `${process.env.RUSTFLAGS ?? ''} -Ctarget-feature=${linking}` }
    : process.env
  const messages = run('cargo', [...args, '--message-format=json-render-diagnostics'], { env })
  /** @type {{ target?: { name: string }, filenames?: string[] }[]} */
  const artifacts = JSON.parse(`[${messages.trim().split('\n').join()}]`)
  const library = artifacts
    .flatMap((artifact) => (artifact.target?.name === 'ts_variance' ? (artifact.filenames ?? []) : []))
    .find((file) => /\.(?:so|dylib|dll)$/.test(file))
  if (!library) fail('cargo built no shared library')
  // Writing over a library in place would crash the processes that have it loaded.
  const addonPath = path.join(root, addonName(platform))
  const temporary = `${addonPath}.${process.pid}.tmp`
  fs.copyFileSync(library, temporary)
  fs.renameSync(temporary, addonPath)
}
