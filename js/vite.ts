// The entry point `ts-variance/vite`.
import type { PluginOptions } from '../index.js'
import { plugins } from './bundlers/plugin.js'
import { withDefault } from './default-export.js'

/** The Vite plugin. Its type names nothing from Vite, so that it fits every version. */
const tsVariance: (options?: PluginOptions) => { name: string } = plugins.vite

export = withDefault(tsVariance)
