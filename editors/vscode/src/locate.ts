// Finds the project's own ts-variance, or words the advice on how to install it.
import fs from 'node:fs'
import path from 'node:path'
import { ancestors } from '../../../js/files/paths.js'
import { declaredPackages, installationOf } from '../../../js/packages.js'
import { usesPlugAndPlay } from '../../../js/plug-n-play.js'

const NAME = 'ts-variance'

function howToInstall(folder: string): string {
  const home = declaredPackages(folder).get(NAME)
  const { manager, root = folder } = installationOf(home ?? folder)
  const install = `\`${manager.name} install\` in ${root}`
  if (home && usesPlugAndPlay(folder)) return `Set \`nodeLinker: node-modules\` in .yarnrc.yml, and run ${install}.`
  if (home) return `Run ${install}.`
  // The package is not on npm until its first release, so installing it by name would fail.
  const pack = `It is not on npm yet: in a clone of it, run \`npm run pack:local -- "${path.join(root, 'vendor')}"\`.`
  return manager.name === 'yarn'
    ? `${pack} Then add the two files that it prints, as docs/install.md in the clone shows for Yarn.`
    : `${pack} Then, in ${root}, run \`${manager.add}\` followed by the two files that it prints.`
}

/** The command of the `ts-variance` that is installed in `folder` or above it, or what the user must do to have one. */
export function locate(folder: string): { command: string } | { problem: string } {
  // Not `require.resolve`, which remembers its answers and also looks in global folders.
  for (const above of ancestors(folder)) {
    const home = path.join(above, 'node_modules', NAME)
    if (!fs.existsSync(path.join(home, 'package.json'))) continue
    return fs.existsSync(path.join(home, 'dist/lsp/server.js'))
      ? { command: path.join(home, 'dist/cli/main.js') }
      : { problem: `The ts-variance in ${above} has no language server. Update it.` }
  }
  return { problem: `ts-variance is not installed in this project. ${howToInstall(folder)}` }
}
