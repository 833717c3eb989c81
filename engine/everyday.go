package engine

import "github.com/sqlite-fair/sqlite-fair/engine/internal/words"

type (
	// EverydayWords writes about an index's rules and findings for readers who know neither SQL nor
	// the manual. The method Everyday of [Words] returns one.
	EverydayWords = words.Everyday
	// Vocabulary gives [EverydayWords] the names of columns, groups and lists.
	Vocabulary = words.Vocabulary
)
