package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"
)

// progressBar draws on standard error, if that is a terminal.
type progressBar struct {
	mu        sync.Mutex
	isVisible bool
	nextDraw  time.Time
}

func newProgressBar() *progressBar {
	return &progressBar{isVisible: term.IsTerminal(int(os.Stderr.Fd())), nextDraw: time.Now().Add(200 * time.Millisecond)}
}

// update shows a share of total or, if that is 0, a number of bytes.
func (b *progressBar) update(stage string, done, total int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.isVisible || time.Now().Before(b.nextDraw) {
		return
	}
	b.nextDraw = time.Now().Add(100 * time.Millisecond)
	const width = 30
	text := humanize.IBytes(uint64(done))
	if total > 0 {
		done = min(done, total)
		filled := int(done * width / total)
		text = fmt.Sprintf("[%s%s] %3d%%", strings.Repeat("#", filled), strings.Repeat(".", width-filled), done*100/total)
	}
	fmt.Fprintf(os.Stderr, "\r\x1b[K%-10s %s", stage, text)
}

func (b *progressBar) clear() {
	if b.isVisible {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}
