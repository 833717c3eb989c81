package engine

const (
	// pairedItems is the largest band whose rows are compared in pairs.
	pairedItems = 128
	// weakShare is about how much of a count's range pairs can rule out.
	weakShare = 0.25
)

// weakSpot is the bound of a quota that the sieve came nearest to refuting.
type weakSpot struct {
	check *check // nil if it came near to none
	upper bool
}

// pairing is scratch space for comparing rows in pairs.
type pairing struct{ members, others, rows, threats []int32 }

// pairsRefute reports whether comparing a band's rows in pairs shows that its weak
// spot fails all over a box. Two rows' scores move together more closely than either
// does with a common reference, so this rules out boxes that the sieve cannot.
func (p *prover) pairsRefute(b *band, f *frame) bool {
	c, s := b.weak.check, &p.pairing
	if c == nil || len(b.items) > pairedItems {
		return false
	}
	s.members, s.others = s.members[:0], s.others[:0]
	for _, it := range b.items {
		if p.inGroup(p.items[it].class, c.group) {
			s.members = append(s.members, it)
		} else {
			s.others = append(s.others, it)
		}
	}
	places, counted := c.k-b.above, b.aboveIn[c.group]
	if b.weak.upper {
		return p.outnumbered(s.others, s.members, places-(c.max-counted), places, f)
	}
	return p.outnumbered(s.members, s.others, c.min-counted, places, f)
}

// outnumbered reports whether one side surely gets fewer than it needs of some places.
//
// If it gets enough, each of its rows that does has at most places-need rivals
// ahead of it, and each rival that is left out has at least need of its rows ahead.
func (p *prover) outnumbered(side, rivals []int32, need, places int32, f *frame) bool {
	if need <= 0 {
		return false
	}
	gap, hopeful := clearGap*f.most, int32(0)
	s := &p.pairing
	s.threats, s.rows = sized(s.threats, len(rivals)), sized(s.rows, len(rivals))
	threats, rows := s.threats, s.rows // by rival: the side's rows that may be ahead of it, and its own
	clear(threats)
	for i, it := range rivals {
		rows[i] = p.items[it].rows
	}
	p.lo, p.hi = sized(p.lo, len(rivals)), sized(p.hi, len(rivals))
	p.spend(len(side) * (6 + len(rivals)/2))
	for _, it := range side {
		copy(f.box.Ref[:], p.gains.Row(it))
		p.gains.Bounds(p.lo, p.hi, rivals, &f.box)
		own, ahead := p.items[it].rows, int32(0)
		for i, lo := range p.lo[:len(rivals)] {
			var sure int32 // all ones if the rival is ahead; a branch would mispredict
			if lo > gap {
				sure = -1
			}
			ahead += sure & rows[i]
			threats[i] += ^sure & own
		}
		if ahead <= places-need {
			hopeful += own
		}
	}
	safe := int32(0)
	for i, threat := range threats {
		if threat < need {
			safe += rows[i]
		}
	}
	return hopeful < need || safe > places-need
}
