// Package forecast says how weights will fare on rows not yet seen, by drawing tables from
// today's rows, and makes rules stricter so that answers hold on such rows.
//
// It promises estimates that repeat on any number of cores. None of them is a proof, and no
// verdict on today's rows rests on one. It assumes a valid oracle, and runs under [work.Guard].
// What differs by kind of rule is in that kind's file: see kinds.go.
//
// # The method for a confidence c
//
//  1. Each bound of each rule has a slack: how far a table is within it. Counts and shares are put on the
//     arcsine scale and ratios on the square root's, where luck is about as large at any level.
//  2. Tables drawn from today's rows give each slack's deviation. A table's margin is its least slack, in
//     deviations. It passes if that is 0 or more.
//  3. Today's table is as much a draw as the next. So the margin needed is the c-quantile of the fall in
//     margin from one drawn table to another.
//  4. A search also seeks out weights under which today's luck is good. To measure that, the rows are
//     halved four times. Each half, with its rows doubled, is searched, and its answer is judged on the half
//     and on tables drawn from all rows. A half holds today's luck as well as its own, so the mean difference
//     is multiplied by √2, the most that this can hide. The margin that those answers had to spare is taken
//     off, and the rest is added. That is the needed margin.
//  5. Quick searches then find the best margin that any weights have today. A margin is safe if it would
//     still give c against the luck of one table, with two deviations of today's own luck taken off. A best
//     margin under the safe one is "barely within reach", unless it is the counts themselves that end there,
//     as in a range, and seven of the eight halves reach the needed margin.
//  6. The margin asked is the best, up to the safe one. As the best rises past that, the margin asked falls
//     by as much, until it is the needed one. Every bound is tightened by it, and the usual search runs. If
//     that finds nothing, as it may with round weights, lower margins are tried, down to the needed one.
//
// Steps 2 and 4 are measured near the answer for 0.9, whatever c is, so a higher c never needs a smaller
// margin. A group that is small today gets no margin, so there the answer's chance is checked instead.
package forecast
