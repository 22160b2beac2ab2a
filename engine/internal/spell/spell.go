// Package spell finds the known text that a mistyped one was most likely meant to be.
package spell

import (
	"strings"
	"unicode/utf8"
)

// Nearest keeps the nearest of the texts that it is shown, by edit distance with case ignored.
type Nearest struct {
	// Text is empty while none has been near enough.
	Text     string
	wanted   []rune
	distance int
	count    int64
	rows     [3][]int
}

// To returns a Nearest that accepts texts in which up to about half of wanted differs.
func To(wanted string) *Nearest {
	n := &Nearest{wanted: []rune(strings.ToLower(wanted)), count: -1}
	n.distance = min(6, (len(n.wanted)+1)/2)
	for i := range n.rows {
		n.rows[i] = make([]int, len(n.wanted)+1)
	}
	return n
}

// Consider looks at one text. Of two that are equally near, the one with the greater count stays.
func (n *Nearest) Consider(text string, count int64) {
	if gap := utf8.RuneCountInString(text) - len(n.wanted); max(gap, -gap) > n.distance {
		return
	}
	if d := n.distanceTo(strings.ToLower(text)); d < n.distance || d == n.distance && count > n.count {
		n.Text, n.distance, n.count = text, d, count
	}
}

// distanceTo counts insertions, deletions, changes and swaps of neighbours. It gives up above n.distance.
func (n *Nearest) distanceTo(text string) int {
	older, above, row := n.rows[0], n.rows[1], n.rows[2]
	for j := range above {
		above[j] = j
	}
	previous := rune(-1)
	for _, r := range text {
		row[0] = above[0] + 1
		least := row[0]
		for j, w := range n.wanted {
			change := 1
			if r == w {
				change = 0
			}
			row[j+1] = min(above[j+1]+1, row[j]+1, above[j]+change)
			if j > 0 && r == n.wanted[j-1] && previous == w {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
			least = min(least, row[j+1])
		}
		if least > n.distance {
			return least
		}
		older, above, row, previous = above, row, older, r
	}
	return above[len(n.wanted)]
}
