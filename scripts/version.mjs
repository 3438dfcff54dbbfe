// The version of a release, which several files and the git tag must agree on.
import fs from 'node:fs'
import path from 'node:path'
import { platforms, root } from './platforms.mjs'
import { fail } from './run.mjs'

/** @param {string} file */
const read = (file) => fs.readFileSync(path.join(root, file), 'utf8')

/**
 * Returns the version that `tag` releases. Ends the process if a manifest has another version.
 * @param {string} tag
 */
export function versionOf(tag) {
  const version = /^v(\d+\.\d+\.\d+(?:-[\da-z.-]+)?)$/i.exec(tag)?.[1]
  if (!version) fail(`the tag ${tag} is not of the form v1.2.3 or v1.2.3-beta.4`)
  const manifests = ['package.json', ...platforms.map((platform) => `npm/${platform}/package.json`)]
  const versions = [
    ...manifests.map((file) => [file, JSON.parse(read(file)).version]),
    ['Cargo.toml', /^version = "(.*)"/m.exec(read('Cargo.toml'))?.[1]],
  ]
  const wrong = versions.filter(([, found]) => found !== version).map(([file, found]) => `  ${file} has ${found}`)
  if (wrong.length > 0) fail([`the tag is ${tag}, but:`, ...wrong].join('\n'))
  return version
}

/**
 * The dist-tag of a prerelease: the word that follows the hyphen, as `beta` in 1.0.0-beta.2. It is `next` if that word
 * is missing, is `latest`, or is a single letter, which npm might take for a version range. A full release has none.
 * @param {string} version
 */
export function prereleaseTag(version) {
  const word = /-([a-z]*)/.exec(version.toLowerCase())?.[1]
  return word !== undefined && (word.length < 2 || word === 'latest') ? 'next' : word
}
