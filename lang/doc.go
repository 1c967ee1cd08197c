// Package lang reads, checks, formats and evaluates abec policies and
// attribute lists. It works on values and knows nothing of bits.
package lang
