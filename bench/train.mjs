// Records the profile under pgo/: builds an addon that counts its branches, and checks real code with it.
// It needs the `llvm-profdata` of the LLVM that `rustc -vV` names, on the PATH or in $LLVM_PROFDATA.
import fs from 'node:fs'
import path from 'node:path'
import { buildAddon } from '../scripts/build-addon.mjs'
import { currentPlatform, root } from '../scripts/platforms.mjs'
import { PROFILED, storeProfile } from '../scripts/profile.mjs'
import { fail, run } from '../scripts/run.mjs'
import { subject } from './applications.mjs'
import { folder, install } from './corpus.mjs'

/** They ship their source. None is in a benchmark, so that those measure code which the optimiser has not seen. */
const TRAINING = {
  '@apollo/server': '5.5.4',
  '@jupyterlab/cells': '4.6.7',
  '@reduxjs/toolkit': '2.16.0',
  '@tanstack/react-router': '1.171.0',
  '@tiptap/core': '3.35.3',
  'material-react-table': '3.2.1',
}

/** What their source imports, and they do not install themselves. */
const PEERS = {
  '@mui/icons-material': '6.5.0',
  '@mui/material': '6.5.0',
  '@mui/x-date-pickers': '7.29.4',
  '@tiptap/pm': '3.35.3',
  '@types/node': '22.20.8',
  '@types/react': '19.3.4',
  '@types/react-dom': '19.3.0',
  graphql: '16.11.0',
}

const profdata = process.env.LLVM_PROFDATA ?? 'llvm-profdata'
if (currentPlatform() !== PROFILED.platform) fail(`the profile is recorded on ${PROFILED.platform}`)
run(profdata, ['--version'])

const corpus = `${folder}-training`
install(corpus, { ...TRAINING, ...PEERS })

// It becomes a copy of the package, with the counting addon in the place of the checkout's own.
const copy = path.join(root, 'target', 'training')
const counts = path.join(copy, 'counts')
buildAddon(
  { profile: 'release', platform: PROFILED.platform },
  { flags: [`-Cprofile-generate=${counts}`], folder: copy },
)
for (const name of ['dist', 'package.json'])
  fs.cpSync(path.join(root, name), path.join(copy, name), { recursive: true })

fs.rmSync(counts, { recursive: true, force: true })
for (const name of Object.keys(TRAINING)) {
  const check = 'require(process.argv[1]).checkVariance({ project: process.argv[2] })'
  run(process.execPath, ['-e', check, path.join(copy, 'dist/index.js'), subject(corpus, name).project])
}
const merged = path.join(copy, 'merged.profdata')
run(profdata, ['merge', '--output', merged, counts])
storeProfile(merged)
