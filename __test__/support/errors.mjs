/** What `assert.throws` should find for a wrong call. */
export const usage = (message) => ({ code: 'ERR_TS_VARIANCE_USAGE', message })
