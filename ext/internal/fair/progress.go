package fair

import (
	"fmt"
	"io"
	"strings"
	"time"
)

// progressBar draws a build's progress on one line of a terminal.
type progressBar struct {
	out          io.Writer
	label        string
	start, drawn time.Time
}

func newProgressBar(out io.Writer, label string) *progressBar {
	bar := &progressBar{out: out, label: label, start: time.Now()}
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
	// A build is not worth failing for a closed terminal.
	_, _ = fmt.Fprintf(b.out, "\rindexing %q [%-*s] %3.0f%%, %s left   ", b.label, width, strings.Repeat("#", int(done*width)), 100*done, left)
}

func (b *progressBar) close() { _, _ = fmt.Fprintln(b.out) }
