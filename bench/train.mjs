// Records a profile for profile-guided optimisation: builds an addon that counts its branches, and checks real code with it.
//   train.mjs FILE     writes the profile to FILE, for `scripts/build.mjs --pgo FILE`
// It needs dist/, and `rustup component add llvm-tools`. $LLVM_PROFDATA may name another `llvm-profdata` of rustc's LLVM.
import fs from 'node:fs'
import path from 'node:path'
import { buildAddon } from '../scripts/build-addon.mjs'
import { currentPlatform, root } from '../scripts/platforms.mjs'
import { fail, run } from '../scripts/run.mjs'
import { subject } from './applications.mjs'
import { folder, install } from './corpus.mjs'

/** Packages that ship their TypeScript source. No benchmark uses them, so training does not flatter the benchmarks. */
const TRAINING = {
  '@apollo/server': '5.5.4',
  '@jupyterlab/cells': '4.6.7',
  '@reduxjs/toolkit': '2.16.0',
  '@tanstack/react-router': '1.171.0',
  '@tiptap/core': '3.35.3',
  'material-react-table': '3.2.1',
}

/** Packages that the training source imports, but does not list as dependencies. */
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

const output = path.resolve(process.argv[2] ?? fail('usage: node bench/train.mjs FILE'))
const profdata =
  process.env.LLVM_PROFDATA ?? path.join(run('rustc', ['--print', 'target-libdir']).trim(), '../bin/llvm-profdata')
// If the tool is missing, fail before the long build.
run(profdata, ['merge', '--help'])

const corpus = `${folder}-training`
install(corpus, { ...TRAINING, ...PEERS })

// The instrumented addon goes into a copy of the package, so that the checkout's own binary stays as it is.
const copy = path.join(root, 'target', 'training')
const counts = path.join(copy, 'counts')
buildAddon({ profile: 'release', platform: currentPlatform() }, { counts, folder: copy })
for (const name of ['dist', 'package.json'])
  fs.cpSync(path.join(root, name), path.join(copy, name), { recursive: true })

fs.rmSync(counts, { recursive: true, force: true })
for (const name of Object.keys(TRAINING)) {
  const check = 'require(process.argv[1]).checkVariance({ project: process.argv[2] })'
  run(process.execPath, ['-e', check, path.join(copy, 'dist/index.js'), subject(corpus, name).project])
}
run(profdata, ['merge', '--output', output, counts])
