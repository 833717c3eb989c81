package index

import (
	"fmt"
	"strings"
	"time"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// progressBar draws a build's progress on one line of a terminal.
type progressBar struct {
	label        string
	start, drawn time.Time
}

func newProgressBar(label string) *progressBar {
	bar := &progressBar{label: label, start: time.Now()}
	bar.draw(0)
	return bar
}

func (b *progressBar) draw(done float64) {
	const width, interval = 30, 100 * time.Millisecond
	if done < 1 && time.Since(b.drawn) < interval {
		return
	}
	b.drawn = time.Now()
	left := "?"
	if done > 0 {
		left = time.Duration(float64(time.Since(b.start)) * (1 - done) / done).Round(time.Second).String()
	}
	bar := strings.Repeat("#", int(done*width))
	sqlite.WriteStderr(fmt.Sprintf("\rindexing %q [%-*s] %3.0f%%, %s left   ", b.label, width, bar, 100*done, left))
}

func (b *progressBar) close() { sqlite.WriteStderr("\n") }
