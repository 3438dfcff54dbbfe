// The command imports this first. When address space is limited (`ulimit -v`), the addon must reserve its heap and
// stacks before other modules load, because loading them starts Node's own threads, which would use up the space.
import { addressLimit } from '../address-space.js'
import { closing, Session } from '../session.js'

if (addressLimit() !== undefined) {
  try {
    closing(new Session({ source: '' }), (session) => session.ask({ kind: 'files' }))
  } catch {
    // The command meets the same error again if it needs the addon, and reports it then.
  }
}
