// The entry point `ts-variance/rollup`.
import type { PluginOptions } from '../index.js'
import { plugins } from './bundlers/plugin.js'
import { withDefault } from './default-export.js'

/** The Rollup plugin. Its type names nothing from Rollup, so that it fits every version. */
const tsVariance: (options?: PluginOptions) => { name: string } = plugins.rollup

export = withDefault(tsVariance)
