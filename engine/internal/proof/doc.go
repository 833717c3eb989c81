// Package proof gives every verdict: on one set of weights, and on a whole cell of them.
//
// It promises that a [Witness] is satisfactory, that a cell whose [Verdict] rules it out
// holds no satisfactory weights above zero, and that the bound of a [Frontier] or a
// [Lattice] is no further than any cell not ruled out. Under pass marks alone, that covers
// weights with a zero too. No other package can make any of these, so no choice of what to
// try next can make an answer untrue.
//
// It assumes that a black box gives the same rows the same verdict, and that what
// [StoredVerdict] and [StoredWitness] are given was made here, for the same rows and rules.
// It has no budget, and draws no random numbers.
package proof
