// A webpack loader that strips types, as any TypeScript set-up does.
module.exports = (source) => require('esbuild').transformSync(source, { loader: 'ts' }).code
