package cause

import (
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Obstacle is why no weights satisfy an oracle. Its Kind says which fields are set.
type Obstacle struct {
	Kind ObstacleKind
	// Rules are the indexes in the oracle of those that are to blame. Of several with one name,
	// it has the first.
	Rules []int
	// List is the one that is to blame by itself, or nil.
	List *rows.Group
	// Demands are the bounds that cannot be met, or that clash.
	Demands []Demand
	// K is the top in which they clash. It is 0 under a pass mark.
	K int
	// Size counts the eligible rows of the demand's group in its list, which has ListRows of them.
	Size, ListRows int
	// Count is the nearest that any weights bring the group's count to the demand.
	Count int

	// Best is how near any weights come to the one rule that is to blame, and WithinLimits how near
	// those do that the oracle's limits allow, if that is less. Either may be nil.
	Best, WithinLimits *Best
	// Mark is set if a rule that is to blame has a pass mark that all rows reach, or none, under
	// any weights.
	Mark *MarkOffScale
}

// ObstacleKind is a kind of reason why an oracle cannot be met. All but the first two are proved.
type ObstacleKind uint8

// The kinds of obstacle.
const (
	NoObstacle       ObstacleKind = iota // some weights are satisfactory
	Undecided                            // none were found, but it is not proved that there are none
	BoundsClash                          // of two Demands on one group, the lower is above the upper
	GroupSize                            // the group has too few rows for its Demand, or the rest of its list has
	QuotasContradict                     // no K rows at all meet the Demands
	CountOutOfReach                      // no weights bring a group's count past Count, and so to its Demand
	RuleOutOfReach                       // no weights meet one rule
	ListsClash                           // no weights meet one rule in all its lists at once
	LimitOutOfReach                      // no weights are within one limit
	LimitsContradict                     // no weights are within several limits
	OneAtATime                           // weights meet each of two rules, but none meet both
	RulesClash                           // no weights meet several rules together
	NobodyEligible                       // a rule needs somebody to be selected from a List with no eligible row
)

// Demand is one bound of a rule on one group.
type Demand struct {
	Rule  int
	Group *rows.Group
	// K is the top that it is about, or 0 for the rows that reach a pass mark.
	K int
	// Upper says that the group may have at most so many, and not at least.
	Upper bool
	Rows  int
	// Share, unless it is nil, takes the place of Rows. Strict leaves out the share itself.
	Share  *big.Rat
	Strict bool
}

// Best is the strictest level of a rule that any weights were found to meet.
type Best struct {
	// Level is that of the rule, with the Value that Weights meet. It has at most 9 decimals.
	Level   rule.Level
	Weights []float64
	// Bound is proved: no weights meet a stricter level. Proved says that it is the Value itself.
	Bound  *big.Rat
	Proved bool
	// Binding is the finding that keeps Weights from a stricter level. It has no Group if they meet all.
	Binding Finding
	// OtherBoundHeld says that the rule has two bounds, and that only weights within the other count.
	OtherBoundHeld bool
}

// MarkOffScale is a pass mark outside the range of all scores, under all weights that sum to the total.
type MarkOffScale struct {
	Mark float64
	// Least and Greatest are the ends of that range.
	Least, Greatest float64
	// AllReach says that the mark is under the range, and not over it.
	AllReach bool
	// Raw says that the scores are made of the columns' own values.
	Raw bool
}
