// The entry point `ts-variance/eslint`: the plugin and its configs.
import type { Code, Level } from '../index.js'
import { withDefault } from './default-export.js'
import { createRule } from './eslint/rule.js'
import { manifest } from './manifest.js'
import { CODES, RULES } from './rules.js'

/** A baseline spans the project, so `variance-changed` and `assignment-broken` are left to the command. */
type RuleName = Exclude<Code, 'variance-changed' | 'assignment-broken'>

// These types name nothing from ESLint, so that they fit every version of it.
interface Config {
  name: string
  files: (string | string[])[]
  plugins: Record<string, object>
  rules: Record<string, Level>
}

interface Plugin {
  meta: { name: string; version: string; namespace: string }
  rules: Record<RuleName, { create(context: unknown): Record<string, () => void> }>
  configs: { recommended: Config; strict: Config }
}

/**
 * Matches Vue and Svelte files, but only if another config has ESLint lint them, and so gives them a parser. A plain
 * pattern would make ESLint lint, and fail on, every component. Negated and catch-all patterns do not add files.
 */
const COMPONENTS = ['!**/!(*.vue|*.svelte)', '**/*']

const names = CODES.filter((code) => code !== 'variance-changed' && code !== 'assignment-broken')
const plugins: Config['plugins'] = {}

function config(name: string, levelOf: (usual: Level) => Level): Config {
  const levels = names.map((code) => [`ts-variance/${code}`, levelOf(RULES[code].level)] as const)
  return {
    name: `ts-variance/${name}`,
    files: ['**/*.ts', '**/*.tsx', '**/*.mts', '**/*.cts', COMPONENTS],
    plugins,
    rules: Object.fromEntries(levels.filter(([, level]) => level !== 'off')),
  }
}

const plugin: Plugin = {
  meta: { name: manifest.name, version: manifest.version, namespace: 'ts-variance' },
  rules: Object.fromEntries(names.map((code) => [code, createRule(code)])) as Plugin['rules'],
  configs: {
    recommended: config('recommended', (usual) => usual),
    strict: config('strict', (usual) => (usual === 'off' ? 'error' : usual)),
  },
}
plugins['ts-variance'] = plugin

export = withDefault(plugin)
