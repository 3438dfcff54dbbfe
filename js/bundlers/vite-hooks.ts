// The hooks for Vite. One plugin object may serve several dev servers and builds, one after another or at once.
import type { Environment, Plugin, ResolvedConfig } from 'vite' with { 'resolution-mode': 'import' }
import type { PluginOptions } from '../../index.js'
import { Checker, NAME, tooOld } from './checker.js'
import { checkBundle, type Context } from './rollup-hooks.js'
import { Trigger } from './trigger.js'
import { appBuild } from './vite-build.js'
import { DevCheck } from './vite-dev.js'

export function viteHooks(options: PluginOptions): Partial<Plugin> {
  const checker = new Checker(options)
  const trigger = new Trigger()
  /** One for each open server, oldest first. A restart makes the new server before it closes the old. */
  const devChecks = new Set<DevCheck>()
  /** The latest config, kept for Vite 5, which does not tell a hook which environment calls it. */
  let latest: ResolvedConfig

  function closeDevCheck(config: ResolvedConfig | undefined): void {
    const closing = [...devChecks].find(({ server }) => !config || server.config === config)
    closing?.close()
    if (closing) devChecks.delete(closing)
  }

  return {
    // A worker is bundled without the plugins of the page.
    config: () => ({ worker: { plugins: () => [{ name: NAME, ...viteHooks(options) }] } }),
    configResolved(config) {
      if (Array.isArray(config.worker?.plugins)) throw tooOld('Vite 5')
      latest = config
    },
    configureServer(server) {
      devChecks.add(new DevCheck(server, new Checker(options)))
    },
    transform() {
      for (const check of devChecks) check.schedule()
    },
    // A dev server calls this when it closes.
    async buildEnd(this: Context & { environment?: Environment }, error) {
      const own = this.environment?.getTopLevelConfig()
      const config = own ?? latest
      if (config.command === 'serve') return config.isWorker ? undefined : closeDevCheck(own)
      if (error) return
      const build = appBuild(config)
      if (config.isWorker) for (const id of this.getModuleIds()) build.workerModules.add(id)
      else await checkBundle(this, checker, trigger, build.scope(config.root, this.environment?.name ?? '', this.meta))
    },
    closeWatcher() {
      checker.close()
      trigger.close()
    },
  }
}
