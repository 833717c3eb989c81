// Package engine finds the weights, nearest to given ones, whose ranking of a
// table satisfies an oracle, or proves that there are none. It is plain Go, and
// knows nothing of SQL.
//
// Make a [Table] with [NewTable], describe a fair top in an [Oracle], call [Build]
// once, and ask the [Index] with [Index.Closest]. A rule is a [Requirement], or a shorthand
// for one, such as [AtLeast].
//
// [Index.Audit] says how each group fares, [Index.Obstacle] why no weights pass, and
// [Index.Reason] puts either into a sentence. [Index.Selected], [Index.Diff] and [Index.Tradeoff]
// show who is selected, who moves, and what each level of a rule costs. [Index.Impact] gives the
// adverse-impact table, and [Index.Preferred] the best weights by another measure than the angle.
//
// [NewIndex] needs no build. [Index.With] adds limits on the weights, [Index.WithStep] asks for round
// ones, and [Index.Under] tries other rules. [Table.WithTotal] makes weights points, and
// [Table.WithIneligible] adds candidates who are never selected. [WithTimeLimit] bounds a search.
// A [Forecast] gives weights that also hold on rows not yet seen.
//
// # Definitions
//
// A row's score is the weighted sum of its scaled values (see [Scale]). The
// ranking is by falling score. Rows that are equal in every column with a weight
// above zero tie exactly, and keep the table's order. Other rows whose scores
// differ by at most 1e-12 of the greatest possible score are near-tied: rounding
// could order them either way. A score that is near-tied with a pass mark reaches it.
//
// Weights are satisfactory when the oracle holds however near-ties fall, so anyone
// can confirm them with an ordinary sort. Nearest means the smallest angle.
//
// Searches, lower bounds and proofs cover weights that are all above zero. Weights
// that work only because a dropped column leaves exact ties are accepted, but not
// looked for. Under pass marks and limits alone, they cover zeros and borders too.
package engine
