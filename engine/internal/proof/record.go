package proof

// Record is the best value that weights have been seen to give one check: a group's count, or a total.
//
// The check always asks for more than the record, so a cell that is ruled out cannot beat it. Cells stay
// ruled out as the check rises.
type Record struct {
	// Value is reached, or passed, under Weights, however near-ties fall. A count that is wanted low is negated.
	Value   float64
	Weights []float64

	root  *Subproblem
	gauge gauge
}

// gauge is the check of a [Record].
type gauge interface {
	// measure returns the value that w is sure of, given a strict subproblem that holds for w.
	measure(j *Judge, near *Subproblem, w []float64) float64
	// admits reports whether w, whose value beats the record, meets all else that is asked.
	admits(j *Judge, near *Subproblem, w []float64) bool
	// exceed has the check ask for more than a value.
	exceed(value float64)
}

// Candidate is a cell that may hold weights which beat a record.
type Candidate struct {
	// Only one is set: a box of the survey, or else a cell of the record's own subproblem.
	box  *surveyBox
	cell *Cell
}

// Bytes estimates the memory that the candidate holds.
func (c Candidate) Bytes() int {
	if c.box != nil {
		return c.box.cell.Bytes()
	}
	return c.cell.Bytes()
}

// Faces returns candidates that together cover all weights.
func (r *Record) Faces(pr *Problem) (faces []Candidate) {
	counted, isCount := r.gauge.(*countGauge)
	for i, face := range pr.Space.faces(r.root) {
		if isCount && counted.isSmall && face.Size() > surveyedItems {
			faces = append(faces, Candidate{box: counted.survey.faces[i]})
		} else {
			faces = append(faces, Candidate{cell: &face})
		}
	}
	return faces
}

// Try returns the value that w is sure of, and takes it as the record if it is one, and is allowed.
func (r *Record) Try(j *Judge, w []float64) float64 { return r.try(j, r.root, w) }

// try is Try with a strict subproblem in which the check is open.
func (r *Record) try(j *Judge, near *Subproblem, w []float64) float64 {
	near = near.At(w)
	value := r.gauge.measure(j, near, w)
	if r.isBeatenBy(value) && r.gauge.admits(j, near, w) {
		r.Value = value
		r.Weights = w
		r.gauge.exceed(value)
	}
	return value
}

func (r *Record) isBeatenBy(value float64) bool { return r.Weights == nil || value > r.Value }

// Branch tries a candidate's centre, and returns the value there, and the parts that cover
// all of it that may beat the record. It returns false if it had to give the candidate up.
func (r *Record) Branch(p *Prover, c Candidate) (parts []Candidate, value float64, covered bool) {
	if c.box != nil {
		parts, value = r.branchBox(p, c.box)
		return parts, value, true
	}
	cells, value, covered := r.branchCell(p, *c.cell)
	for _, cell := range cells {
		parts = append(parts, Candidate{cell: &cell})
	}
	return parts, value, covered
}

func (r *Record) branchCell(p *Prover, c Cell) (parts []Cell, value float64, covered bool) {
	limits := p.Problem.Limits
	if !limits.crop(&c) {
		return nil, 0, true
	}
	inside := limits.shape(&c).Inside()
	if r.Weights == nil { // until there is a record, the check rules everything out
		r.Try(p.Judge, inside)
	}
	if r.Weights == nil {
		return nil, 0, false
	}
	before := r.Value
	examined := c
	verdict, by := p.Examine(&examined)
	if verdict == violating {
		return nil, 0, true
	}
	near := c.strict
	if len(examined.strict.cutoffs) > 0 {
		near = examined.strict
	}
	for _, w := range examined.PassingBorders() {
		r.try(p.Judge, near, w)
	}
	value = r.try(p.Judge, near, inside)
	if by.Kind == NoSplit && r.Value == before {
		examined = c
		verdict, by = examineFailure(p.Judge, &examined, inside)
		if verdict == violating {
			return nil, value, true
		}
		if by.Kind == NoSplit && limits.Cross(&c) && c.box.Diameter() > farNudge {
			by = Halve(c.box.Widest())
		}
	}
	if halves, ok := p.Problem.Space.Divide(&examined, by); ok {
		return halves[:], value, true
	}
	if r.Value != before {
		return []Cell{c}, value, true // it met the old check, and may meet the new one
	}
	return nil, value, false
}
