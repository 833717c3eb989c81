package engine

import "context"

// StepsOnOneCore returns the steps that an index has spent, if it has only ever had one core.
func StepsOnOneCore(ix *Index) int64 { return ix.solver.Prover(context.Background()).Steps() }
