//go:build unix

package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestTutorialPrintsWhatItShows(t *testing.T) {
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	timing := regexp.MustCompile(`\b[\d.]+ ?m?s\b`)
	comparable := func(text string) string { return timing.ReplaceAllString(strings.TrimSpace(text), "TIME") }
	dir, steps := t.TempDir(), 0
	for _, block := range regexp.MustCompile("(?s)```console(.*?)```").FindAllStringSubmatch(string(page), -1) {
		for _, step := range strings.Split(block[1], "\n$ ")[1:] {
			line, shown, _ := strings.Cut(step, "\n")
			if strings.HasSuffix(line, "<<END") {
				line, shown = step, ""
			}
			command := exec.Command("sh", "-c", line)
			command.Dir = dir
			if printed, err := command.Output(); err != nil || comparable(string(printed)) != comparable(shown) {
				t.Errorf("%s: %v, and it printed\n%s", line, err, printed)
			}
			steps++
		}
	}
	if steps == 0 {
		t.Error("the tutorial has no commands")
	}
}
