// Package lang reads, checks, formats and evaluates abec policies and
// attribute lists. It works on values and knows nothing of bits.
//
// [Parse] turns a [Source] in any [Dialect] into a checked [File], [ParseAttrs]
// reads an attribute list against its [Schema], and [Eval] is the reference for
// what a policy means. Imports are read through [Source.FS] and nowhere else.
// docs/language.md describes the syntax and the limits.
//
// Bad input of any size gives [Diagnostics], never a panic, and the work grows
// linearly with the input. Nothing that this package returns changes later, so
// all of it may be shared between goroutines.
package lang
