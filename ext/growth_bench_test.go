package ext_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

// growth is what was measured as one size varied.
type growth struct {
	axis   string
	sizes  []int
	series map[string][]float64
}

// BenchmarkGrowth varies the rows, the columns and k in turn, around 5,000 rows, eight columns
// and a top of a twentieth. If FAIR_GROWTH names a file, it draws the results there.
func BenchmarkGrowth(b *testing.B) {
	sweeps := []growth{
		{axis: "rows", sizes: []int{500, 1600, 5000, 16_000, 50_000, 160_000, 500_000}},
		{axis: "columns", sizes: []int{4, 5, 6, 7, 8, 9, 10, 12, 14, 16}},
		{axis: "k", sizes: []int{10, 30, 100, 250, 350, 1000, 2500}},
	}
	for i := range sweeps {
		g := &sweeps[i]
		g.series = map[string][]float64{}
		for _, size := range g.sizes {
			b.Run(fmt.Sprint(size, g.axis), func(b *testing.B) {
				w := [...]workload{
					generatedTop(size, 8, size/20), generatedTop(5000, min(size, 16), 250), generatedTop(5000, 8, size),
				}[i]
				for name, value := range measureGrowth(newBench(b, w)) {
					g.series[name] = append(g.series[name], value)
					b.ReportMetric(value, strings.ReplaceAll(name, " ", "-"))
				}
			})
		}
	}
	if path := os.Getenv("FAIR_GROWTH"); path != "" {
		if err := os.WriteFile(path, []byte(drawGrowth(sweeps)), 0o644); err != nil {
			b.Fatal(err)
		}
	}
}

// measureGrowth returns seconds and radians, as means over three queries that lean on the
// lagging column, and so are not satisfactory.
func measureGrowth(s *bench) map[string]float64 {
	const queries = 3
	figures, asked := map[string]float64{"plain ranking": s.ranking, "build": s.build("")}, 0
	for _, q := range s.Queries {
		q.Weights[0] += math.Sqrt(float64(len(q.Weights))) / 2
		var a answer
		took := seconds(func() { a = s.ask(s, s.db, q.Weights, "effort = 1") })
		if a.Status != "adjusted" {
			continue
		}
		figures["query"] += took / queries
		figures["unproved gap"] += (a.Angle - a.Lower) / queries
		figures["past effort 3"] += (a.Angle - s.ask(s, s.db, q.Weights, "effort = 3").Angle) / queries
		asked++
		if asked == queries {
			return figures
		}
	}
	s.Fatalf("only %d queries needed other weights", asked)
	return nil
}

// drawGrowth returns a panel of times and one of angles for each sweep, on logarithmic axes.
func drawGrowth(sweeps []growth) string {
	const width, height, left, top = 230.0, 170.0, 64.0, 44.0
	var svg strings.Builder
	put := func(format string, arguments ...any) { fmt.Fprintf(&svg, format+"\n", arguments...) }
	put(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 880 520" ` +
		`font-family="sans-serif" font-size="12"><rect width="880" height="520" fill="#fff"/>`)
	for row, panel := range []struct {
		unit        string
		least, most int // powers of ten
		names       []string
	}{{
		"Seconds", -4, 2, []string{"build", "query", "plain ranking"},
	}, {"Radians", -4, 0, []string{"unproved gap", "past effort 3"}}} {
		y0, colours := top+float64(row)*(height+88), []string{"#0b6e99", "#c2410c", "#666"}
		y := func(value float64) float64 {
			return y0 + height*min(1,
				(float64(panel.most)-math.Log10(max(value, 1e-9)))/float64(panel.most-panel.least))
		}
		put(`<text x="8" y="%g" font-weight="bold">%s</text>`, y0-20, panel.unit)
		for n, name := range panel.names {
			put(`<text x="%g" y="%g" fill="%s">● %s</text>`, left+30+float64(n)*120, y0-20, colours[n], name)
		}
		for column, g := range sweeps {
			x0 := left + float64(column)*(width+44)
			first := float64(g.sizes[0])
			last := float64(g.sizes[len(g.sizes)-1])
			x := func(size int) float64 { return x0 + width*math.Log(float64(size)/first)/math.Log(last/first) }
			for power := panel.least; power <= panel.most; power++ {
				level := math.Pow10(power)
				put(`<path d="M%g %.1fh%g" stroke="#ddd"/>`, x0, y(level), width)
				if column == 0 {
					put(`<text x="%g" y="%.1f" text-anchor="end">%g</text>`, x0-8, y(level)+4, level)
				}
			}
			for i := 0; i < len(g.sizes); i += (len(g.sizes) - 1) / 3 {
				put(`<text x="%.1f" y="%g" text-anchor="middle">%d</text>`, x(g.sizes[i]), y0+height+16, g.sizes[i])
			}
			put(`<text x="%g" y="%g" text-anchor="middle">%s</text>`, x0+width/2, y0+height+34, g.axis)
			for n, name := range panel.names {
				var points []string
				for i, value := range g.series[name] {
					points = append(points, fmt.Sprintf("%.1f,%.1f", x(g.sizes[i]), y(value)))
					put(`<circle cx="%.1f" cy="%.1f" r="2.5" fill="%s"/>`, x(g.sizes[i]), y(value), colours[n])
				}
				put(`<polyline points="%s" fill="none" stroke="%s" stroke-width="1.5"/>`,
					strings.Join(points, " "), colours[n])
			}
		}
	}
	put("</svg>")
	return svg.String()
}
