// Reads this package's own package.json.

/** The root folder of this package, which holds its package.json. */
export const packageFolder = `${__dirname}/..`

export const manifest = require('../package.json') as {
  name: string
  version: string
  /** The platform packages. They are added when the package is packed, so a checkout has none. */
  optionalDependencies?: Record<string, string>
}
