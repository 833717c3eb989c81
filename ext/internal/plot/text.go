package plot

import (
	"encoding/xml"
	"strings"
	"unicode"
)

// The sizes of text, in pixels. Bold text is as wide as plain text of a greater size.
const (
	small  = 12.0
	normal = 13.0
	bold   = 15.0
)

// escape makes any text safe as XML content, with U+FFFD for what XML cannot hold.
func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	return escaped.String()
}

// emsOf returns a character's width in the widest of the usual sans-serif fonts, or a little more.
func emsOf(r rune) float64 {
	const pastASCII, pastLatin, firstCJK = 0x80, 0x180, 0x2e80
	switch {
	case strings.ContainsRune(" .,:;'|!ijlI()ftr/-", r):
		return 0.38
	case strings.ContainsRune("mwMW%@", r):
		return 1
	case unicode.IsDigit(r) && r < pastASCII, unicode.IsLower(r) && r < pastLatin, r == '_':
		return 0.63
	case r < pastLatin:
		return 0.82
	case r < firstCJK:
		return 1.05
	}
	return 1.3
}

func widthOf(text string, size float64) (pixels float64) {
	for _, r := range text {
		pixels += size * emsOf(r)
	}
	return pixels
}

// fitting returns how many bytes of text fit in a width.
func fitting(text string, size, pixels float64) int {
	const mostBytes = 1000
	for i, r := range text {
		pixels -= size * emsOf(r)
		if pixels < 0 || i > mostBytes {
			return i
		}
	}
	return len(text)
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// fit returns text on one line, cut to a width.
func fit(text string, size, pixels float64) string {
	text = oneLine(text)
	if fitting(text, size, pixels) < len(text) {
		return text[:fitting(text, size, pixels-widthOf("…", size))] + "…"
	}
	return text
}

// wrap breaks text into at most so many lines of a width, and cuts the last.
func wrap(text string, size, pixels float64, most int) (lines []string) {
	text = oneLine(text)
	for len(lines) < most-1 {
		end := fitting(text, size, pixels)
		if end == len(text) {
			break
		}
		if space := strings.LastIndexByte(text[:end], ' '); space > end/2 {
			end = space
		}
		lines = append(lines, text[:end])
		text = strings.TrimSpace(text[end:])
	}
	return append(lines, fit(text, size, pixels))
}
