// Registers an esbuild hook after those of all other plugins. esbuild accepts files to watch only in a hook's result,
// and any result stops later hooks from running. So only the last hook can return one without breaking other plugins.
import type { Plugin, PluginBuild } from 'esbuild'

type Register = (build: PluginBuild) => void

/** The builds that wait for a plugin's `setup`, by their options. Several may share one plugin object. */
const waiting = new WeakMap<Plugin, Map<object, Register[]>>()

/** Wraps the `setup` of `plugin` until esbuild has called it for each waiting build. A frozen plugin is left alone. */
function watchSetup(plugin: Plugin): Map<object, Register[]> {
  const { setup } = plugin
  const builds = new Map<object, Register[]>()
  async function setupThenRegister(build: PluginBuild): Promise<void> {
    const registers = builds.get(build.initialOptions) ?? []
    builds.delete(build.initialOptions)
    if (builds.size === 0 && waiting.delete(plugin)) plugin.setup = setup
    await setup(build)
    for (const register of registers) register(build)
  }
  if (Object.hasOwn(plugin, 'setup') && Reflect.set(plugin, 'setup', setupThenRegister)) waiting.set(plugin, builds)
  return builds
}

/**
 * Calls `register` once every plugin has registered its hooks. It is never called if `own` is set up by another plugin,
 * since its place among the others is then not known.
 */
export function registerLast(host: PluginBuild, own: Plugin, register: Register): void {
  const plugins = host.initialOptions.plugins ?? []
  const last = plugins.at(-1)
  if (last === own) return register(host)
  if (!last || !plugins.includes(own)) return
  const builds = waiting.get(last) ?? watchSetup(last)
  builds.set(host.initialOptions, [...(builds.get(host.initialOptions) ?? []), register])
}
