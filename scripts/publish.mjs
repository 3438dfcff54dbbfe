// Publishes the tarballs of a release. After a failure it can be run again, and skips what the registry already has.
//   publish.mjs TAG DIR       DIR holds the output of `pack.mjs --all`
//   publish.mjs TAG --check   only checks that the tag and the manifests have the same version
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { platforms } from './platforms.mjs'
import { fail, run } from './run.mjs'
import { prereleaseTag, versionOf } from './version.mjs'

/**
 * Only the answer "not found" counts as absent. Any other error ends the process.
 * @param {string} spec a name and a version
 * @param {string} cwd
 */
function isPublished(spec, cwd) {
  // On Windows, npm is a script that only a shell can start.
  const command = `npm view ${spec} version --json --prefer-online`
  const { status, stdout, stderr } = spawnSync(command, { cwd, shell: true, encoding: 'utf8' })
  if (status === 0) return stdout.trim() !== ''
  if (/"code":\s*"E404"/.test(stdout)) return false
  return fail(`${stderr}cannot tell whether ${spec} is published`)
}

/**
 * @param {string} version
 * @param {string} folder
 */
function publish(version, folder) {
  // The main package goes last, so that nobody can install it before the binaries that it depends on.
  const names = [...platforms.map((platform) => `ts-variance-${platform}`), 'ts-variance']
  const tarballOf = (/** @type {string} */ name) => `${name}-${version}.tgz`
  const missing = names.map(tarballOf).filter((tarball) => !fs.existsSync(path.join(folder, tarball)))
  if (missing.length > 0) fail(`${folder} lacks ${missing.join(', ')}`)

  // A full release is given no `--tag`, because npm then refuses to move `latest` back to a lower version.
  const distTag = prereleaseTag(version)
  const flags = `--access public${distTag ? ` --tag ${distTag}` : ''}`
  for (const name of names) {
    if (isPublished(`${name}@${version}`, folder)) console.log(`${name}@${version} is already published`)
    else run(`npm publish ./${tarballOf(name)} ${flags}`, [], { cwd: folder, shell: true, stdio: 'inherit' })
  }
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { check: { type: 'boolean' } } })
const [tag, folder] = positionals
if (!tag || (!folder && !values.check)) fail('usage: node scripts/publish.mjs TAG (DIR | --check)')
const version = versionOf(tag)
if (folder && !values.check) publish(version, path.resolve(folder))
