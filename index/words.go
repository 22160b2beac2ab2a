package index

import (
	"slices"
	"strings"
	"unicode"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/panda-db/panda-db/storage"
)

// Text returns what a node is called: its name, or else its id.
func Text(node *storage.Node) string {
	if name, _ := node.Property("name"); name != "" {
		return name
	}
	return node.ID
}

// Words returns the lower-cased runs of letters and digits in text, sorted and without repeats.
// A combining accent is part of its word.
func Words(text string) []string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !isWordRune(r) })
	slices.Sort(words)
	return slices.Compact(words)
}

func isWordRune(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || r > unicode.MaxASCII && unicode.IsMark(r)
}

// isOwnWord reports whether a node's text is an id made of digits alone. The id index finds such
// a node, so that a graph of numbered nodes pays nothing for the word index.
func isOwnWord(node *storage.Node) bool { return isNumber(node.ID) && Text(node) == node.ID }

func isNumber(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func indexedWords(node *storage.Node) []string {
	if isOwnWord(node) {
		return nil
	}
	return Words(Text(node))
}

// Word returns the nodes whose text has a word, which is one of those that Words returns.
func Word(r *storage.Reader, word string) (*Set, error) {
	set, err := nodesWith(r, wordSpace, word)
	if err != nil || !isNumber(word) {
		return set, err
	}
	v, found, err := r.Find(word)
	if err != nil || !found {
		return set, err
	}
	node, err := r.Node(v)
	if err != nil || !isOwnWord(&node) {
		return set, err
	}
	return NewSet(roaring.Or(set.bitmap, roaring.BitmapOf(v))), nil
}

// Vocabulary visits the words that begin with prefix, in order and with their counts, until visit
// returns false. It leaves out the ids of numbered nodes that have no name.
func Vocabulary(r *storage.Reader, prefix string, visit func(word string, nodes int64) bool) error {
	return eachTerm(r, wordSpace, prefix, visit)
}
