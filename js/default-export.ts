// The plugins are CommonJS modules, and must also work as the default export of an ES module.

/** Lets `require(...).default` give the same as `require(...)` and `import`. */
export function withDefault<T extends object>(value: T): T {
  return Object.defineProperty(value, 'default', { value })
}
