// The entry point `ts-variance/rolldown`.
import type { PluginOptions } from '../index.js'
import { plugins } from './bundlers/plugin.js'
import { withDefault } from './default-export.js'

/** The Rolldown plugin. Its type names nothing from Rolldown, so that it fits every version. */
const tsVariance: (options?: PluginOptions) => { name: string } = plugins.rolldown

export = withDefault(tsVariance)
