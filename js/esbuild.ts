// The entry point `ts-variance/esbuild`.
import type { PluginOptions } from '../index.js'
import { esbuildPlugin } from './bundlers/esbuild-hooks.js'
import { withDefault } from './default-export.js'

/** The esbuild plugin. Its type names nothing from esbuild, so that it fits every version. */
const tsVariance: (options?: PluginOptions) => { name: string; setup(build: unknown): void | Promise<void> } =
  esbuildPlugin

export = withDefault(tsVariance)
