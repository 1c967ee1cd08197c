// Package compiler turns a policy into the cheapest monotone circuit that it
// can find and prove to mean the same.
//
// It promises that:
//
//   - An optimised circuit is returned only once a prover that shares no code
//     with the optimiser has shown it equal to the source on every attribute
//     list that can occur.
//   - The same source and [Options] give the same circuit on any machine, unless
//     the context ends first.
//   - Lowered attribute names never change from one release to the next.
//
// To get a string for another ABE library, use package
// [github.com/abec/abec/backend].
package compiler
