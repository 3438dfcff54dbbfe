// A parameter that chooses the branch goes both ways for the compiler, although the branch changes with it.
export type IsText<T> = T extends string ? 'yes' : 'no' // T: bivariant, sound invariant
export type Against<T> = string extends T ? 'yes' : 'no' // T: invariant
export type Branches<C, Y, N> = C extends string ? Y : (value: N) => void // C: bivariant, sound invariant; Y: covariant; N: contravariant
export type Settled<T> = 'a' extends string ? T : (value: T) => void // T: covariant
export type Widened<T> = T extends string ? (string extends T ? string : T) : never // T: covariant, sound invariant

// The type after `extends` mentions the one before it.
export type SelfBound<T> = T extends { readonly parent: T } ? 'yes' : 'no' // T: invariant

// `infer`.
export type Item<T> = T extends readonly (infer E)[] ? E : never // T: bivariant, sound invariant
export type Returned<T> = (() => T) extends () => infer R ? R : never // T: covariant
export type Numeric<T> = T extends `${infer N extends number}` ? N : never // T: bivariant, sound invariant

// Templates.
export type Prefixed<T extends string> = `on${T}` // T: covariant, approximate
export type Shouted<T extends string> = Uppercase<T> // T: covariant

// An enum member has the value that is computed for it.
enum Flag {
  Read = 1 << 1,
  Write = Read * 2,
  Both = Flag.Read | Write,
  Next,
}
export type Computed<T> = [Flag.Both, Flag.Next] extends [6, 7] ? T : never // T: covariant
export type Mistaken<T> = 5 extends Flag.Both ? T : never // T: independent
