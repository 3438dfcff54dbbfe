import fs from 'node:fs'
import path from 'node:path'
import esbuild from 'esbuild'
import ts from 'typescript'
import { root } from './platforms.mjs'
import { fail } from './run.mjs'

const dist = path.join(root, 'dist')

/** @returns {Map<string, string>} the modules, and the declarations of the subpaths, by their paths under dist/ */
function compile() {
  const { config } = ts.readConfigFile(path.join(root, 'tsconfig.build.json'), ts.sys.readFile)
  // Checking the types is the job of `npm run lint`.
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root, { noCheck: true })
  const { exports } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'))
  const output = new Map()
  const { diagnostics } = ts.createProgram(fileNames, options).emit(undefined, (file, text) => {
    const name = path.relative(dist, file)
    if (!name.endsWith('.d.ts') || `./${name.slice(0, -'.d.ts'.length)}` in exports) output.set(name, text)
  })
  if (diagnostics[0]) fail(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'))
  return output
}

/** @param {string} entry */
const fromEntry = (entry) => ({ entryPoints: [path.join(root, 'js', entry)] })

/** @param {esbuild.BuildOptions} options */
function bundle(options) {
  const { outputFiles } = esbuild.buildSync({ ...options, bundle: true, target: 'es2023', write: false })
  return outputFiles.map(({ text }) => text).join('')
}

/**
 * Each file that Node loads costs time, so the entries whose start is timed are bundled.
 * @param {esbuild.BuildOptions} input
 */
function compact(input) {
  const external = [
    './project.js',
    './missing-addon.js',
    './missing-config.js',
    '../package.json',
    'fastest-levenshtein',
    'jsonc-parser',
  ]
  return bundle({ ...input, platform: 'node', minify: true, external })
}

/** @returns {{ code: string, facade: string }} the bundled main entry, and a small module that re-exports it */
function mainEntry() {
  const { metafile } = esbuild.buildSync({
    ...fromEntry('index.ts'),
    format: 'esm',
    metafile: true,
    write: false,
    logLevel: 'error',
  })
  const names = `{${Object.values(metafile.outputs).flatMap(({ exports }) => exports)}}`
  // A plain object is quicker to set up than the getters that esbuild makes of exports.
  const contents = `import ${names} from './index.ts'; module.exports = ${names}`
  return {
    code: compact({ stdin: { contents, resolveDir: path.join(root, 'js') }, banner: { js: '"use strict";' } }),
    // When a CommonJS module is imported, Node scans its whole text for the names of its exports. Scanning the bundle
    // takes longer than loading one more file, so the facade lists the names. Its path to the bundle is a template
    // literal, because the scan would follow a plain string.
    facade: `0&&(module.exports=${names});module.exports=require(\`./api.js\`)\n`,
  }
}

export function buildJs() {
  const output = compile()
  const { code, facade } = mainEntry()
  output.set('api.js', code).set('index.js', facade)
  // Node's scan cannot see the names in an `export =`, so they are spelled out for `import { configs }`.
  output.set('eslint.js', `${compact(fromEntry('eslint.ts'))}0 && (module.exports = { meta, rules, configs });\n`)
  for (const name of output.keys()) if (path.dirname(name) === 'eslint') output.delete(name)
  output.set('wrapper.mjs', bundle({ ...fromEntry('wrapper.ts'), format: 'esm' }))
  output.set('wrapper.d.mts', output.get('wrapper.d.ts') ?? fail('no declarations for the wrapper'))

  for (const [name, text] of output) {
    const file = path.join(dist, name)
    fs.mkdirSync(path.dirname(file), { recursive: true })
    fs.writeFileSync(`${file}.tmp`, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 })
    fs.renameSync(`${file}.tmp`, file)
  }
  for (const name of fs.readdirSync(dist, { recursive: true, encoding: 'utf8' })) {
    if (!output.has(name) && fs.statSync(path.join(dist, name)).isFile()) fs.rmSync(path.join(dist, name))
  }
}
