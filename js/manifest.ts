/** The folder of package.json. */
export const packageFolder = `${__dirname}/..`

export const manifest = require('../package.json') as {
  name: string
  version: string
  /** The platform packages. They are added when the package is packed, so a checkout has none. */
  optionalDependencies?: Record<string, string>
}
