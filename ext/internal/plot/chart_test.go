package plot

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/pagetest"
)

func TestStricterLevelsAreToTheRight(t *testing.T) {
	for _, chart := range []Chart{
		{Costs: []Cost{{Level: 2}, {Level: 3, Rows: 1}, {Level: 6, Rows: 4}}, Rule: 3},
		{Costs: []Cost{{Level: 6}, {Level: 5, Rows: 1}, {Level: 2, Rows: 4}}, Rule: 5, LowerIsStricter: true},
	} {
		chart.Tick = func(level float64) string { return fmt.Sprint(level) }
		dots := pagetest.ReadPicture(t, Tradeoff(chart, Names{}).SVG).All("circle")
		for _, attribute := range []string{"cx", "cy"} {
			first, last := dots[0].Number(attribute), dots[2].Number(attribute)
			second := dots[1].Number(attribute)
			part := (second - first) / (last - first)
			if part < 0.249 || part > 0.251 || (first < last) != (attribute == "cx") {
				t.Errorf("for %v, %s runs %v, %v, %v", chart.Costs, attribute, first, second, last)
			}
		}
	}
}

func TestTicksAreRoundNumbers(t *testing.T) {
	if got := roundNumbers(-13, 47, false); !slices.Equal(got, []float64{-10, 0, 10, 20, 30, 40}) {
		t.Errorf("the ticks are %v", got)
	}
	if got := roundNumbers(0, 1.08, true); !slices.Equal(got, []float64{0, 1}) {
		t.Errorf("the whole ticks are %v", got)
	}
}

func TestTextIsWrappedToItsWidth(t *testing.T) {
	for _, text := range []string{strings.Repeat("W", 200), strings.Repeat("漢字 ", 60), strings.Repeat("a word\n", 50)} {
		lines := wrap(text, small, 150, 3)
		if len(lines) != 3 || !strings.HasSuffix(lines[2], "…") {
			t.Errorf("the lines are %q", lines)
		}
		for _, line := range lines {
			if widthOf(line, small) > 150 {
				t.Errorf("%q is too wide", line)
			}
		}
	}
}
