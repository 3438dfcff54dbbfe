// Writes the tarballs of the main package and of this platform's package to a folder, from what is built.
//   pack.mjs DIR [--all]     --all packs every platform, from the binaries in the repository's root
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { addonName, currentPlatform, platforms, root } from './platforms.mjs'
import { fail, run } from './run.mjs'

const NOTICES = ['LICENSE', 'THIRD-PARTY-NOTICES.md']
const TYPESCRIPT_NOTICE = 'node_modules/typescript/ThirdPartyNoticeText.txt'

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { all: { type: 'boolean' } } })
if (positionals.length !== 1) fail('usage: npm run pack:local -- DIR')
const destination = path.resolve(process.env.INIT_CWD ?? '', String(positionals[0]))
const wanted = flags.all ? platforms : [currentPlatform()]
for (const platform of wanted) {
  if (!platforms.includes(platform)) fail(`there is no package for ${platform}`)
  if (!fs.existsSync(path.join(root, addonName(platform)))) fail(`${addonName(platform)} is not built`)
}

// npm refuses provenance unless each manifest names the repository whose workflow publishes it.
const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository } = process.env
const origin = server && repository ? { repository: { type: 'git', url: `git+${server}/${repository}.git` } } : {}

/**
 * Packs a copy of the files, so that the checkout stays as it is.
 * @param {object} manifest
 * @param {string[]} files paths from the repository's root, each of which lands at the top of the package
 */
function pack(manifest, files) {
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'ts-variance-pack-'))
  process.on('exit', () => fs.rmSync(stage, { recursive: true, force: true }))
  for (const file of files) {
    if (!fs.existsSync(path.join(root, file))) fail(`${file} is missing: run \`npm ci && npm run build\` first`)
    // prepare.mjs may have left a binary in dist/. Only a binary that `files` lists by name is packed.
    const filter = (/** @type {string} */ source) => !source.endsWith('.node') || file.endsWith('.node')
    fs.cpSync(path.join(root, file), path.join(stage, path.basename(file)), { recursive: true, filter })
  }
  fs.writeFileSync(path.join(stage, 'package.json'), `${JSON.stringify({ ...manifest, ...origin }, null, 2)}\n`)
  // On Windows, npm is a script that only a shell can start, and a shell takes one command line.
  const name = run('npm pack --loglevel=error', [], { cwd: stage, shell: true }).trim()
  fs.copyFileSync(path.join(stage, name), path.join(destination, name))
  console.log(path.join(destination, name))
}

/** @param {string} folder */
const readManifest = (folder) => JSON.parse(fs.readFileSync(path.join(root, folder, 'package.json'), 'utf8'))

fs.mkdirSync(destination, { recursive: true })
const main = readManifest('.')
// `npm ci` refuses a dependency that it cannot get, even an optional one. So the checkout lists no platform package,
// and a tarball lists just those that are packed with it.
const optionalDependencies = Object.fromEntries(wanted.map((platform) => [`ts-variance-${platform}`, main.version]))
const forUsers = { ...main, optionalDependencies, scripts: undefined, devDependencies: undefined, prettier: undefined }
pack(forUsers, [...main.files, 'README.md', ...NOTICES])
for (const platform of wanted) {
  pack({ ...readManifest(`npm/${platform}`), version: main.version }, [
    addonName(platform),
    TYPESCRIPT_NOTICE,
    ...NOTICES,
  ])
}
