package cause

// Gain is how well preferred weights do by their goal. A value is NaN where the weights select nobody to measure.
type Gain struct {
	// Achieved is the value of the weights, and Query that of the query. No weights do better than Achievable.
	Achieved, Query, Achievable float64
}

// IsProved reports whether no weights do better.
func (g Gain) IsProved() bool { return g.Achieved == g.Achievable }

// OutcomeGain is a [Gain] in the mean outcome.
type OutcomeGain struct {
	Gain
	// Ascending makes a lower mean better.
	Ascending bool
	// HeldOut estimates by how much the weights beat the query on other rows. It is NaN if too few
	// outcomes are known to tell, or if the time is up.
	HeldOut     float64
	IsOutOfTime bool
}
