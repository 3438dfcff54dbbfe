// The packages that are measured. They are installed in the temporary folder, and each gets a tsconfig.
import { execSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import ts from 'typescript'

const PACKAGES = {
  '@codemirror/state': '6.7.6',
  '@tanstack/query-core': '5.108.9',
  '@types/lodash': '4.17.28',
  '@types/react': '19.3.4',
  effect: '4.2.1',
  'fp-ts': '2.16.11',
  hono: '4.13.27',
  immutable: '5.2.1',
  kysely: '0.28.21',
  neverthrow: '8.2.0',
  redux: '5.0.1',
  rxjs: '7.8.2',
  xstate: '5.33.4',
  zod: '4.6.7',
}
/** Libraries that compute with types, so that their variances are costly to measure. */
const COMPUTING = { arktype: '3.0.7', 'ts-essentials': '10.2.1', 'ts-toolbelt': '9.6.0' }
const WITH_SOURCE = ['@tanstack/query-core', 'rxjs', 'zod', 'effect']

export const compilerOptions = {
  strict: true,
  target: 'esnext',
  module: 'preserve',
  types: [],
  noEmit: true,
  skipDefaultLibCheck: true,
  allowImportingTsExtensions: true,
}

export const folder = path.join(fs.realpathSync(os.tmpdir()), 'ts-variance-bench')

/** tsrs, the Rust port of the compiler, has a folder of its own. It is no dependency of anything that is measured. */
export const peers = `${folder}-peers`
export const PEERS = { tsrs: '7.1.0-rc.5' }

export function install(root = folder, dependencies = { ...PACKAGES, ...COMPUTING }) {
  const manifest = JSON.stringify({ private: true, dependencies })
  const done = path.join(root, 'installed.json')
  if (fs.existsSync(done) && fs.readFileSync(done, 'utf8') === manifest) return
  fs.mkdirSync(root, { recursive: true })
  fs.writeFileSync(path.join(root, 'package.json'), manifest)
  execSync('npm install --ignore-scripts --legacy-peer-deps --no-audit --no-fund', { cwd: root, stdio: [0, 2, 2] })
  fs.writeFileSync(done, manifest)
}

function subject(kind, name, files) {
  const project = path.join(folder, `tsconfig.${kind}-${name.replace(/\W/g, '_')}.json`)
  fs.writeFileSync(
    project,
    JSON.stringify({ compilerOptions, files: files.map((file) => path.relative(folder, file)) }),
  )
  return { name, project, files, bytes: files.reduce((sum, file) => sum + fs.statSync(file).size, 0) }
}

/** For each package, those of its own declaration files that its entry point reaches. */
export function declarations(names = Object.keys(PACKAGES)) {
  const { options } = ts.convertCompilerOptionsFromJson({ ...compilerOptions, noLib: true }, folder)
  return names.map((name) => {
    const { resolvedModule } = ts.resolveModuleName(name.replace('@types/', ''), `${folder}/a.ts`, options, ts.sys)
    const reached = ts.createProgram([resolvedModule.resolvedFileName], options).getSourceFiles()
    const own = reached.map(({ fileName }) => fileName).filter((file) => file.includes(`/node_modules/${name}/`))
    return subject('types', name, own)
  })
}

export const computingDeclarations = () => declarations(Object.keys(COMPUTING))

/** For each package that ships its TypeScript source, that source without tests. */
export function sources() {
  return WITH_SOURCE.map((name) => {
    const source = path.join(folder, 'node_modules', name, 'src')
    const all = fs.readdirSync(source, { recursive: true }).sort()
    const files = all.filter((file) => file.endsWith('.ts') && !/tests|benchmarks|\.test\./.test(file))
    return subject(
      'source',
      name,
      files.map((file) => path.join(source, file)),
    )
  })
}
