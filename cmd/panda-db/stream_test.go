//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/panda-db/panda-db/query"
)

// endlessQuery starts a query that has more answers than could ever be printed, and reads the first.
func endlessQuery(t *testing.T, pattern string) (*exec.Cmd, io.Closer, *bufio.Scanner) {
	var edges strings.Builder
	for leaf := range 3000 {
		fmt.Fprintf(&edges, "hub%d leaf%d\nleaf%[2]d hub%d\n", leaf%3, leaf, (leaf+1)%3)
	}
	db := filepath.Join(t.TempDir(), "db")
	ingest := exec.Command("panda-db", "ingest", db, "-")
	ingest.Stdin = strings.NewReader(edges.String())
	if output, err := ingest.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	command := exec.CommandContext(t.Context(), "panda-db", "query", db, pattern, "-k", "0", "--format", "jsonl")
	pipe, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	lines := bufio.NewScanner(pipe)
	if err != nil || !lines.Scan() {
		t.Fatalf("no first answer: %v", err)
	}
	return command, pipe, lines
}

var endlessPatterns = []string{"(a)--(b), (a)--(c), (a)--(d), (a)--(e)", "(a)--(b)--(c), (d)--(e), (f)"}

func TestInterruptKeepsWhatWasPrinted(t *testing.T) {
	for _, pattern := range endlessPatterns {
		command, _, lines := endlessQuery(t, pattern)
		if err := command.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		for rank := 2; lines.Scan(); rank++ {
			var answer query.Answer
			if err := json.Unmarshal(lines.Bytes(), &answer); err != nil || answer.Rank != rank {
				t.Fatalf("line %d is %s", rank, lines.Bytes())
			}
		}
		if err := command.Wait(); err != nil {
			t.Errorf("%s: %v", pattern, err)
		}
	}
}

func TestClosedPipeEndsTheStream(t *testing.T) {
	for _, pattern := range endlessPatterns {
		command, pipe, _ := endlessQuery(t, pattern)
		if err := pipe.Close(); err != nil {
			t.Fatal(err)
		}
		if err := command.Wait(); err == nil || !strings.Contains(err.Error(), "broken pipe") {
			t.Errorf("%s: got %v, want the signal that ends any command before head", pattern, err)
		}
	}
}
