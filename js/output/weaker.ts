// Folds the soundness findings that are not crashes into counts, so that they do not bury the rest in a terminal.
import type { Diagnostic } from '../../index.js'
import { isError } from '../collections.js'
import { isCrash } from '../evidence.js'
import { WEAK_EVIDENCE } from './evidence.js'
import { groupByCause, renderGrouped } from './groups.js'
import { count, firstFew } from './style.js'
import type { View } from './view.js'

/** The most entries for weaker findings that are printed in full. Findings with one cause share an entry. */
const MOST_WEAKER_ENTRIES = 10

type Weak = keyof typeof WEAK_EVIDENCE

/** Beside a crash, all weaker findings are folded. Otherwise the weakest are folded first, until few enough are left. */
function levelsToFold(diagnostics: Diagnostic[]): Weak[] {
  const entries = (level: Weak): number => groupByCause(diagnostics.filter(({ evidence }) => evidence === level)).length
  if (diagnostics.some(isCrash) || entries('possible') > MOST_WEAKER_ENTRIES) return ['possible', 'none']
  return entries('possible') + entries('none') > MOST_WEAKER_ENTRIES ? ['none'] : []
}

function renderCounts(folded: Diagnostic[], levels: Weak[], view: View): string {
  const errors = folded.filter(isError).length
  const amounts = Object.entries({ error: errors, warning: folded.length - errors })
  const subject = amounts.flatMap(([noun, amount]) => (amount > 0 ? count(amount, noun) : [])).join(' and ')
  const rows = levels.flatMap((level) => {
    const places = folded.filter(({ evidence }) => evidence === level).map((found) => view.place(found))
    return places.length > 0 ? [`  ${places.length} ${level} (${WEAK_EVIDENCE[level]})`, `    ${firstFew(places)}`] : []
  })
  const stronger = folded.some(({ evidence }) => evidence === 'possible') ? 'reached' : 'possible'
  const advice = errors > 0 ? `errors fail the run, unless \`--evidence ${stronger}\` leaves them out` : undefined
  return [
    `${view.paint(errors > 0 ? 'red' : 'yellow', `${subject} with weak evidence`)} (\`--all\` shows each):`,
    ...rows,
    ...(advice ? [`${view.paint('green', 'help')}: these ${advice}`] : []),
  ].join('\n')
}

/** One section for each crash and each cause, and a last one that counts the findings that were folded. */
export function renderFolded(diagnostics: Diagnostic[], view: View): string[] {
  const levels = levelsToFold(diagnostics)
  const isFolded = ({ evidence }: Diagnostic): boolean => levels.some((level) => level === evidence)
  const [folded, others] = [diagnostics.filter(isFolded), diagnostics.filter((found) => !isFolded(found))]
  const sections = renderGrouped(others, view)
  return folded.length > 0 ? [...sections, renderCounts(folded, levels, view)] : sections
}
