// Package token splits text into tokens as SQLite does. Rules are checked token by
// token, and SQLite is then given those same tokens with spaces between them, so
// that nothing can mean one thing to the check and another to SQLite.
package token

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// Kind is the kind of a token.
type Kind int

// The kinds.
const (
	End    Kind = iota
	Word        // a keyword or a bare name
	Quoted      // a name in quotes, backticks or brackets
	String
	Blob
	Number
	Symbol
)

// Token is a piece of text, and where it starts.
type Token struct {
	Kind   Kind
	Text   string
	Offset int
}

// Is reports whether the token is one of the given keywords or symbols.
func (t Token) Is(texts ...string) bool {
	for _, text := range texts {
		if (t.Kind == Word || t.Kind == Symbol) && len(t.Text) == len(text) && strings.EqualFold(t.Text, text) {
			return true
		}
	}
	return false
}

// IsName reports whether the token can name a column or a function.
func (t Token) IsName() bool { return t.Kind == Word || t.Kind == Quoted }

// Value returns the token's text without its quotes.
func (t Token) Value() string {
	if t.Kind != Quoted && t.Kind != String {
		return t.Text
	}
	quote, inner := t.Text[:1], t.Text[1:len(t.Text)-1]
	if quote == "[" {
		return inner
	}
	return strings.ReplaceAll(inner, quote+quote, quote)
}

// Error is a fault at a place in some text.
type Error struct {
	What    string // the text's role, such as "the oracle"
	Text    string
	Offset  int
	Problem string
}

// Error shows the place, with the text around it.
func (e *Error) Error() string {
	const context = 30
	before, after := []rune(e.Text[:e.Offset]), []rune(e.Text[e.Offset:])
	excerpt := string(before[max(0, len(before)-context):]) + "<<here>>" + string(after[:min(len(after), context)])
	excerpt = strings.Join(strings.Fields(excerpt), " ")
	return fmt.Sprintf("in %s at character %d: %s: %s", e.What, len(before)+1, e.Problem, excerpt)
}

var (
	numberStart = regexp.MustCompile(`^(0[xX][0-9a-fA-F]+|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)`)
	symbols     = strings.Fields("->> -> || <= >= <> != == << >> ( ) , . + - * / % < > = & | ~")
)

const byteOrderMark = "\ufeff"

// Split returns the tokens of text, without spaces and comments, and then an End.
func Split(what, text string) ([]Token, error) {
	if at := strings.IndexByte(text, 0); at >= 0 {
		return nil, &Error{What: what, Text: text[:at], Offset: at, Problem: "a NUL character, which SQL cannot hold"}
	}
	var tokens []Token
	for at := skip(text, 0); at < len(text); {
		kind, length, problem := scan(text[at:])
		if problem != "" {
			return nil, &Error{What: what, Text: text, Offset: at, Problem: problem}
		}
		tokens = append(tokens, Token{Kind: kind, Text: text[at : at+length], Offset: at})
		at = skip(text, at+length)
	}
	return append(tokens, Token{Kind: End, Offset: len(text)}), nil
}

// skip returns the first place from at that is in no space or comment.
func skip(text string, at int) int {
	for at < len(text) {
		var closer string
		rest := text[at:]
		switch {
		case strings.IndexByte(" \t\n\r\f", rest[0]) >= 0:
			at++
			continue
		case strings.HasPrefix(rest, byteOrderMark):
			at += len(byteOrderMark)
			continue
		case strings.HasPrefix(rest, "--"):
			closer = "\n"
		case strings.HasPrefix(rest, "/*"):
			closer = "*/"
		default:
			return at
		}
		_, after, _ := strings.Cut(rest[2:], closer)
		at = len(text) - len(after)
	}
	return at
}

func inWord(c byte) bool {
	return c >= utf8.RuneSelf || c == '_' || c == '$' || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

// scan measures the token at the start of text.
func scan(text string) (kind Kind, length int, problem string) {
	switch c := text[0]; {
	case c == '\'':
		return quoted(String, text, 0, c)
	case c == '"' || c == '`':
		return quoted(Quoted, text, 0, c)
	case c == '[':
		return quoted(Quoted, text, 0, ']')
	case c|0x20 == 'x' && strings.HasPrefix(text[1:], "'"):
		return quoted(Blob, text, 1, '\'')
	case strings.IndexByte("?:@$#", c) >= 0:
		return End, 0, "a parameter, which a stored rule cannot have; write its value in"
	case c == '.' || '0' <= c && c <= '9':
		length = len(numberStart.FindString(text))
		if length > 0 && length < len(text) && inWord(text[length]) {
			return End, 0, "expected a number, or a name in double quotes"
		}
		if length > 0 {
			return Number, length, ""
		}
	case inWord(c):
		for length < len(text) && inWord(text[length]) {
			length++
		}
		return Word, length, ""
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(text, symbol) {
			return Symbol, len(symbol), ""
		}
	}
	return End, 0, fmt.Sprintf("unexpected %q", text[0])
}

// quoted measures a token whose opening quote is at open.
func quoted(kind Kind, text string, open int, closer byte) (Kind, int, string) {
	for i := open + 1; i < len(text); i++ {
		if text[i] != closer {
			continue
		}
		if closer == ']' || kind == Blob || i+1 == len(text) || text[i+1] != closer {
			return kind, i + 1, ""
		}
		i++
	}
	return End, 0, fmt.Sprintf("expected a closing %c", closer)
}
