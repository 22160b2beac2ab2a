// Package lint tests the rules of the repository's layout.
package lint

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/panda-db/panda-db/"

// mayImport gives, for each top folder, the others that its source may import.
var mayImport = map[string][]string{
	"cmd":     {"engine", "query"},
	"engine":  {"query", "index", "storage"},
	"index":   {"storage"},
	"query":   {},
	"storage": {},
	"tools":   {"engine", "query"},
}

func TestImportDirections(t *testing.T) {
	list, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	for line := range strings.Lines(string(list)) {
		paths := strings.Fields(line)
		folder := topFolder(paths[0])
		seen[folder] = true
		for _, imported := range paths[1:] {
			if !isAllowed(folder, imported) {
				t.Errorf("%s must not import %s", paths[0], imported)
			}
		}
	}
	if len(seen) != len(mayImport) {
		t.Errorf("the top folders with Go code are %v", seen)
	}
}

func topFolder(path string) string {
	folder, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
	return folder
}

func isAllowed(folder, imported string) bool {
	switch {
	case strings.HasPrefix(imported, module):
		return topFolder(imported) == folder || slices.Contains(mayImport[folder], topFolder(imported))
	case strings.Contains(imported, "/pebble"), strings.Contains(imported, "/ristretto"):
		return folder == "storage"
	case folder == "query":
		return imported != "os" && !strings.HasPrefix(imported, "net")
	}
	return imported != "C"
}
