// Yarn's Plug'n'Play keeps packages in archives, which the addon does not read. In a project that uses it, messages
// about a missing package name it as the cause.
import path from 'node:path'
import type { Diagnostic } from '../index.js'
import { findUp } from './files/paths.js'

export const PLUG_N_PLAY =
  "this project uses Yarn's Plug'n'Play, whose packages ts-variance cannot read; " +
  'set `nodeLinker: node-modules` in .yarnrc.yml'

/** An import, or the `extends` of a tsconfig, that names a package and not a path. */
const MISSING_PACKAGE = /cannot find (?:the module )?`(?![./#])/

export function usesPlugAndPlay(folder: string): boolean {
  return ['.pnp.cjs', '.pnp.js'].some((name) => findUp(name, folder))
}

export function isDueToPlugAndPlay(message: string, folder: string): boolean {
  return MISSING_PACKAGE.test(message) && usesPlugAndPlay(folder)
}

/** Adds the cause as a suggestion. The message must not change, since a baseline of version 1 matches on it. */
export function blamePlugAndPlay(diagnostics: Diagnostic[]): void {
  for (const found of diagnostics) {
    if (found.code !== 'unresolved' || !isDueToPlugAndPlay(found.message, path.dirname(found.file))) continue
    found.suggestions = [...(found.suggestions ?? []), { message: PLUG_N_PLAY, edits: [] }]
  }
}
