package level

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// What a search knows at some levels tells it of others. Weights that meet one level meet all
// looser ones, and a lower bound at one holds at all stricter ones.

// witness is an answer with weights, and the range in which the strictest level that it meets lies.
type witness struct {
	Answer
	// variants are the weights that must all meet a level for the witness to serve it.
	variants    [][]float64
	met, missed Strictness
}

// Add takes note of an answer at a level.
func (s *Search) Add(t Strictness, a Answer) {
	s.proved[t] = Answer{
		LowerBound: max(a.LowerBound, s.proved[t].LowerBound), Impossible: a.Impossible, TooCoarse: a.TooCoarse,
	}
	if a.Weights == nil {
		return
	}
	w := &witness{Answer: a, variants: s.variantsOf(a), met: t, missed: s.scale.Strictest + 1}
	if w.variants == nil {
		w.missed = t + 1
	}
	at := slices.IndexFunc(s.witnesses, func(other *witness) bool { return other.Angle > a.Angle })
	if at < 0 {
		at = len(s.witnesses)
	}
	s.witnesses = slices.Insert(s.witnesses, at, w)
}

// tinyWeight is the share of the largest weight that parts the ties which a zero weight leaves.
const tinyWeight = 1e-8

// variantsOf returns the weights that must meet a stricter level for an answer to serve there, or
// nil if it may serve none. It must survive printing.
//
// A zero weight leaves ties, which may reach a level at which an index would find nothing. So
// where each level's answer is that of an index, it must also do without those.
func (s *Search) variantsOf(a Answer) [][]float64 {
	if a.Unchanged {
		return [][]float64{a.Weights}
	}
	printed := Printed(a.Weights)
	zero := slices.Index(a.Weights, 0)
	if zero < 0 || !s.finishes() || s.isForGoal {
		return [][]float64{a.Weights, printed}
	}
	positive := slices.Clone(a.Weights)
	positive[zero] = tinyWeight * slices.Max(positive)
	if s.query.Round || slices.Contains(positive, 0) {
		return nil // no one set of weights stands for those nearby
	}
	return [][]float64{a.Weights, printed, positive}
}

// Printed returns weights as they read back from 15 significant digits.
func Printed(weights []float64) []float64 {
	printed := make([]float64, len(weights))
	for j, w := range weights {
		printed[j], _ = strconv.ParseFloat(strconv.FormatFloat(w, 'e', 14, 64), 64)
	}
	return printed
}

// nearest returns the nearest witness that meets a level, or nil.
func (s *Search) nearest(t Strictness) *witness {
	for _, w := range s.witnesses {
		if w.met < t && t < w.missed {
			if s.oracle.Meets(t, w.variants...) {
				w.met = t
			} else {
				w.missed = t
			}
		}
		if t <= w.met {
			return w
		}
	}
	return nil
}

// AnswerAt returns the best that is known at a level.
func (s *Search) AnswerAt(t Strictness) Answer {
	work.Poll(s.ctx)
	known := Answer{TooCoarse: s.proved[t].TooCoarse}
	for looser, proved := range s.proved {
		if looser <= t {
			known.LowerBound = max(known.LowerBound, proved.LowerBound)
			known.Impossible = known.Impossible || proved.Impossible
		}
	}
	w := s.nearest(t)
	if w == nil {
		return known
	}
	found := w.Answer
	found.LowerBound = min(known.LowerBound, w.Angle) // a zero weight can bring it nearer than any region
	return found
}

// furthest returns the strictest level that a witness is known to meet, or else one that is
// looser than any.
func (s *Search) furthest() Strictness {
	t := s.scale.Loosest - 1
	for _, w := range s.witnesses {
		t = max(t, w.met)
	}
	return t
}

// firstUnmet returns the loosest level that no witness meets, unless they meet all.
func (s *Search) firstUnmet() (t Strictness, exists bool) {
	for s.furthest() < s.scale.Strictest {
		t = s.scale.snap(s.furthest() + 1)
		w := s.nearest(t)
		if w == nil {
			return t, true
		}
		w.met = s.strictestMet(w.met, w.missed, w.variants...)
		w.missed = w.met + 1
	}
	return 0, false
}

// strictestMet returns the strictest level that all of some weights meet, given one that they
// meet and one that they miss. Either may lie just off the scale.
func (s *Search) strictestMet(met, missed Strictness, all ...[]float64) Strictness {
	for {
		t, exists := s.scale.between(met, missed)
		switch {
		case !exists:
			return met
		case s.oracle.Meets(t, all...):
			met = t
		default:
			missed = t
		}
	}
}

// nearMisses returns the weights of a few witnesses that miss a level, those that meet the
// strictest first.
func (s *Search) nearMisses(t Strictness) (weights [][]float64) {
	const most = 2
	isNoStart := func(w *witness) bool { return w.met >= t || w.variants == nil }
	short := slices.DeleteFunc(slices.Clone(s.witnesses), isNoStart)
	slices.SortStableFunc(short, func(a, b *witness) int { return cmp.Compare(b.met, a.met) })
	for _, w := range short[:min(len(short), most)] {
		weights = append(weights, w.variants[len(w.variants)-1])
	}
	return weights
}
