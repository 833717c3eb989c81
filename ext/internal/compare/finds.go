package compare

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// finds is what searches have found and proved at some levels, and so at others. Weights that
// meet one level meet all looser ones, and a lower bound at one holds at all stricter ones.
type finds struct {
	*oracles
	found []*find // nearest first
	// proved has the last status at each level that was searched, with its best lower bound.
	proved map[strictness]engine.Answer
}

// find is an answer, and the range in which the strictest level that it meets is known to lie.
type find struct {
	engine.Answer
	// forms are the weights that must all meet a level for the find to serve it.
	forms       [][]float64
	met, missed strictness
}

// add takes an answer at a level. It serves a stricter one if all its forms meet that, and
// none if it has no forms.
func (fs *finds) add(t strictness, a engine.Answer, forms [][]float64) {
	fs.proved[t] = engine.Answer{Status: a.Status, LowerBound: max(a.LowerBound, fs.proved[t].LowerBound)}
	if a.Weights == nil {
		return
	}
	f := &find{a, forms, t, fs.scale.strictest + 1}
	if forms == nil {
		f.missed = t + 1
	}
	at, _ := slices.BinarySearchFunc(fs.found, a.Angle, func(f *find, angle float64) int { return cmp.Or(cmp.Compare(f.Angle, angle), -1) })
	fs.found = slices.Insert(fs.found, at, f)
}

// nearest returns the nearest find that meets a level, or nil.
func (fs *finds) nearest(t strictness) (*find, error) {
	for _, f := range fs.found {
		if f.met < t && t < f.missed {
			if meets, err := fs.meets(t, f.forms...); err != nil {
				return nil, err
			} else if meets {
				f.met = t
			} else {
				f.missed = t
			}
		}
		if t <= f.met {
			return f, nil
		}
	}
	return nil, nil
}

// answerAt returns the best that is known at a level.
func (fs *finds) answerAt(t strictness) (engine.Answer, error) {
	a := engine.Answer{Status: fs.proved[t].Status}
	if err := fs.ctx.Err(); err != nil {
		return a, err
	}
	for looser, p := range fs.proved {
		if looser <= t {
			if a.LowerBound = max(a.LowerBound, p.LowerBound); p.Status == engine.Unsatisfiable {
				a.Status = p.Status
			}
		}
	}
	f, err := fs.nearest(t)
	if f != nil { // which a zero weight can bring nearer than any region
		a = engine.Answer{Status: f.Status, Weights: f.Weights, Angle: f.Angle, LowerBound: min(a.LowerBound, f.Angle)}
	}
	return a, err
}

// furthest returns the strictest level that a find is known to meet, or else one that is
// looser than any.
func (fs *finds) furthest() strictness {
	t := fs.scale.loosest - 1
	for _, f := range fs.found {
		t = max(t, f.met)
	}
	return t
}

// beyond returns the loosest level that no find meets, unless they meet all.
func (fs *finds) beyond() (t strictness, exists bool, err error) {
	for fs.furthest() < fs.scale.strictest {
		t = fs.scale.snap(fs.furthest() + 1)
		f, err := fs.nearest(t)
		if f == nil || err != nil {
			return t, true, err
		}
		if f.met, err = fs.reach(f.met, f.missed, f.forms...); err != nil {
			return 0, false, err
		}
		f.missed = f.met + 1
	}
	return 0, false, nil
}

// shortOf returns the last forms of up to so many finds that miss a level, those that meet
// the strictest first.
func (fs *finds) shortOf(t strictness, most int) (weights [][]float64) {
	short := slices.DeleteFunc(slices.Clone(fs.found), func(f *find) bool { return f.met >= t || f.forms == nil })
	slices.SortStableFunc(short, func(a, b *find) int { return cmp.Compare(b.met, a.met) })
	for _, f := range short[:min(len(short), most)] {
		weights = append(weights, f.forms[len(f.forms)-1])
	}
	return weights
}
