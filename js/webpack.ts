// The entry point `ts-variance/webpack`.
import type { PluginOptions } from '../index.js'
import { plugins } from './bundlers/plugin.js'
import { withDefault } from './default-export.js'

/** The webpack plugin. Its type names nothing from webpack, so that it fits every version. */
const tsVariance: (options?: PluginOptions) => { apply(compiler: unknown): void } = plugins.webpack

export = withDefault(tsVariance)
