// The entry point `ts-variance/rspack`.
import type { PluginOptions } from '../index.js'
import { plugins } from './bundlers/plugin.js'
import { withDefault } from './default-export.js'

/** The Rspack plugin. Its type names nothing from Rspack, so that it fits every version. */
const tsVariance: (options?: PluginOptions) => { apply(compiler: unknown): void } = plugins.rspack

export = withDefault(tsVariance)
