//go:build !race

package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

func TestQueryUnderAnAddressLimitEndsWithItsAnswers(t *testing.T) {
	var hub strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&hub, "hub n%d\n", i)
	}
	// The number of threads, each of which takes address space, must not depend on the machine.
	command := exec.Command("sh", "-c", `export GOMAXPROCS=2; panda-db ingest db - >/dev/null && ulimit -v 2000000 &&
		echo '{"pattern": "(a)--(h)--(b), (h)--(c)", "k": 1000000000, "timeout": "0"}' | panda-db query db --batch -`)
	command.Dir, command.Stdin = t.TempDir(), strings.NewReader(hub.String())
	printed, err := command.CombinedOutput()
	for _, want := range []string{"(ulimit -v) leaves --memory", `{"answers":[{"rank":1,`, `"status":"memory"`} {
		if err != nil || !strings.Contains(string(printed), want) {
			t.Errorf("%v: %s is missing from %.1000s", err, want, printed)
		}
	}
}
