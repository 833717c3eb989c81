package ext_test

import (
	"maps"
	"math"
	"os"
	"slices"
	"testing"
)

// side is one of the two libraries that are compared, and what was measured of it.
type side struct {
	name    string
	host    connection
	build   float64         // the least seconds that a build took
	queries map[int]float64 // by adjusted query: the least seconds that it took
	angles  map[int]float64 // by adjusted query: the angle of its answer
	lookups []float64       // how far each answer at effort 0 is past the default answer
}

// newSide loads a library into a host of its own, on a copy of the table.
func newSide(s *bench, name, library string) *side {
	return &side{
		name:    name,
		host:    start(s, append(hostCommand(s), "-cmd", ".load "+library, copyOf(s, s.path))...),
		build:   math.Inf(1),
		queries: map[int]float64{},
		angles:  map[int]float64{},
	}
}

func (d *side) measureBuild(s *bench) {
	must(s, d.host, "DROP TABLE IF EXISTS %s_fair", s.Table)
	d.build = min(d.build, seconds(func() { must(s, d.host, s.buildSQL("")) }))
}

func (d *side) measureQuery(s *bench, i int) {
	var a answer
	weights := s.Queries[i].Weights
	took := seconds(func() { a = s.ask(s, d.host, weights, "effort = 1") })
	if a.Status != "adjusted" {
		return
	}
	if earlier, measured := d.queries[i]; measured {
		d.queries[i] = min(earlier, took)
		return
	}
	d.queries[i] = took
	d.angles[i] = a.Angle
	d.lookups = append(d.lookups, s.ask(s, d.host, weights, "effort = 0").Angle-a.Angle)
}

func (d *side) medianQuery() float64 { return median(slices.Collect(maps.Values(d.queries))) }

// report gives the side's times, and how far its answers are past the nearest that either side or the workload knows.
func (d *side) report(s *bench, other *side) {
	var past []float64
	for i, angle := range d.angles {
		nearest := angle
		for _, known := range []float64{other.angles[i], s.Queries[i].Angle} {
			if known > 0 {
				nearest = min(nearest, known)
			}
		}
		past = append(past, angle-nearest)
	}
	s.ReportMetric(d.build, d.name+"-build-s")
	s.ReportMetric(d.medianQuery(), d.name+"-query-s")
	s.ReportMetric(d.build+d.medianQuery(), d.name+"-s")
	s.ReportMetric(median(d.lookups), d.name+"-lookup-past")
	s.ReportMetric(median(past), d.name+"-past")
	s.ReportMetric(slices.Max(past), d.name+"-worst")
}

// BenchmarkBesideRelease measures builds and queries in a released library and in today's. They take turns,
// so that a change in the machine's load falls on both. A query's time includes the pipe to its host.
func BenchmarkBesideRelease(b *testing.B) {
	released := os.Getenv("FAIR_RELEASE")
	if released == "" {
		b.Skip("no release is built: run make bench-first or make bench-second")
	}
	const rounds = 3
	eachWorkload(b, 2, func(s *bench) {
		then := newSide(s, "then", released)
		today := newSide(s, "today", library(s))
		for range rounds {
			then.measureBuild(s)
			today.measureBuild(s)
			for i := range s.Queries {
				then.measureQuery(s, i)
				today.measureQuery(s, i)
			}
		}
		then.report(s, today)
		today.report(s, then)
		s.ReportMetric(today.build/then.build, "build-today/then")
		s.ReportMetric(today.medianQuery()/then.medianQuery(), "query-today/then")
	})
}
