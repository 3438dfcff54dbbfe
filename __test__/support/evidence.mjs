// Projects whose soundness findings have each level of evidence. A path in them crosses files.
import { folderWith } from './folder.mjs'
import { TSCONFIG } from './samples.mjs'

/** Three narrowed overrides with one cause. Line 2 has the evidence `none`, and lines 3 and 4 read what may be absent. */
export const OVERRIDES = `export class Rule { skips(row: { id: number }) { return row.id > 0 } }
export class Unused extends Rule { override skips(_row: { id: number; note: string }) { return false } }
export class Short extends Rule { override skips(row: { id: number; note: string }) { return row.note.length < 2 } }
export class Long extends Rule { override skips(row: { id: number; note: string }) { return row.note.length > 9 } }
`

/** A module that calls these overrides through their base, so that their evidence is `reached` and not `possible`. */
export const applying = (...names) => `import { ${names.join(', ')}, type Rule } from './rules.ts'
const apply = (rule: Rule) => rule.skips({ id: 1 })
${names.map((name) => `apply(new ${name}())\n`).join('')}`

/** A project whose findings are, in the order of the report, `none`, `possible` and `reached`. */
export function projectWithEvidence(files) {
  return folderWith({ 'tsconfig.json': TSCONFIG, 'src/rules.ts': OVERRIDES, 'src/main.ts': applying('Long'), ...files })
}

/** One `unsound-assignment`, on line 3, whose evidence is `reached`. */
export const PADS = `function pad(list: (string | null)[]) { list.push(null) }
const names: string[] = ['Ada']
pad(names)
export const sizes = names.map((name) => name.length)
`

/** The line and the evidence of each finding. */
export const evidenceIn = ({ diagnostics }) => diagnostics.map(({ line, evidence }) => `${line} ${evidence}`)
