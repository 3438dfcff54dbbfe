// The public types are exact, and every subpath fits its host.
import { checkAssignable, checkVariance, checkVarianceAsync, contravariantWrapper, createProject } from 'ts-variance'
import type { Code, Evidence, Hole, Report, Variance } from 'ts-variance'
import esbuild from 'ts-variance/esbuild'
import eslint from 'ts-variance/eslint'
import rolldown from 'ts-variance/rolldown'
import rollup from 'ts-variance/rollup'
import rspack from 'ts-variance/rspack'
import vite from 'ts-variance/vite'
import webpack from 'ts-variance/webpack'

const report: Report = checkVariance('', { rules: { unresolved: 'off' }, explain: true })
export const variances: Variance[] = report.declarations.flatMap((d) => d.typeParameters.map((p) => p.variance))
export const codes: Code[] = createProject().check({ only: ['a.ts'] }).diagnostics.map(({ code }) => code)
export const later: Promise<Report> = checkVarianceAsync({ files: ['src'] })
export const evidence: Evidence | undefined = checkVariance('', { evidence: 'reached' }).diagnostics[0]?.evidence
export const holes: Hole[] = checkAssignable({ from: 'string', to: 'unknown' }).holes
export const code: string | undefined = contravariantWrapper({ source: '', from: '() => 1', to: '() => 2' }).code

// @ts-expect-error not a variance
export const typo = variances[0] === 'covarient'
// @ts-expect-error not an option
checkVariance({ file: 'a.ts' })
// @ts-expect-error not a rule
checkVariance('', { rules: { unresolve: 'off' } })
// @ts-expect-error not a level
vite({ rules: { unresolved: 'warning' } })
// @ts-expect-error not a level of evidence
vite({ evidence: 'certain' })
// @ts-expect-error `to` is missing
checkAssignable({ from: 'string' })

export const forEsbuild: import('esbuild').Plugin = esbuild()
export const forEslint: import('eslint').Linter.Config[] = [eslint.configs.strict, { plugins: { mine: eslint } }]
export const forRolldown: import('rolldown').Plugin = rolldown()
export const forRollup: import('rollup').Plugin = rollup({ project: '.' })
export const forRspack: import('@rspack/core').Configuration = { plugins: [rspack()] }
export const forVite: import('vite').UserConfig = { plugins: [vite()] }
export const forWebpack: import('webpack').Configuration = { plugins: [webpack()] }
