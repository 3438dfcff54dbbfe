// Creates the plugins for every bundler except esbuild, whose plugin has to find its own place in the plugin list. The
// bundlers differ in how they accept errors and files to watch, so each has its own hooks.
import { createUnplugin } from 'unplugin'
import type { PluginOptions } from '../../index.js'
import { Checker, NAME } from './checker.js'
import { rollupHooks } from './rollup-hooks.js'
import { viteHooks } from './vite-hooks.js'
import { setUpWebpack } from './webpack-hooks.js'

export const plugins = createUnplugin<PluginOptions | undefined, false>((options = {}) => {
  const checker = new Checker(options)
  const rollup = rollupHooks(checker)
  return {
    name: NAME,
    rollup,
    rolldown: rollup,
    vite: viteHooks(options),
    webpack: (compiler) => setUpWebpack(compiler, checker),
    rspack: (compiler) => setUpWebpack(compiler, checker),
  }
})
