package main

import (
	"strings"
	"testing"
)

// The sections fail on a wrong answer, so a quick run is also a test of the product.
func TestEverySectionPrintsATable(t *testing.T) {
	var report strings.Builder
	if err := run(t.Context(), t.TempDir(), true, nil, &report); err != nil {
		t.Fatalf("%v\n%s", err, &report)
	}
	parts := strings.Split(report.String(), "\n## ")[1:]
	if len(parts) != len(sections) {
		t.Fatalf("%d sections were reported, and there are %d", len(parts), len(sections))
	}
	for _, part := range parts {
		if !strings.Contains(part, "---|\n| ") || strings.Contains(part, "NaN") {
			t.Errorf("no row of figures in %s", part)
		}
	}
}

func TestUnknownSection(t *testing.T) {
	if _, err := choose([]string{"rank", "speed"}); err == nil || !strings.Contains(err.Error(), `"speed"`) {
		t.Errorf("got %v", err)
	}
}
