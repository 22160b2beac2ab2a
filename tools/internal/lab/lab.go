// Package lab is what every section of the benchmark stands on: the built command, generated graphs, and tables of figures.
package lab

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
)

// Lab is one run of the benchmark.
type Lab struct {
	// Quick asks for tiny sizes: a run that shows that the section works, and measures nothing of worth.
	Quick bool
	// Binary is the path of the panda-db command, built from this checkout.
	Binary string
	// Out takes the report, as Markdown.
	Out io.Writer

	// dir keeps generated tables between runs; scratch, inside it, lasts for this run only.
	dir, scratch string
	datasets     map[string]*Dataset
}

// New builds the command. Generated tables are kept in dir for later runs. The Lab must be closed.
func New(ctx context.Context, dir string, quick bool, out io.Writer) (*Lab, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	l := &Lab{Quick: quick, Out: out, dir: dir, datasets: map[string]*Dataset{}}
	if l.scratch, err = os.MkdirTemp(dir, "run"); err != nil {
		return nil, err
	}
	l.Binary = filepath.Join(l.scratch, "panda-db.exe")
	build := exec.CommandContext(ctx, "go", "build", "-o", l.Binary, "github.com/panda-db/panda-db/cmd/panda-db")
	if output, err := build.CombinedOutput(); err != nil {
		_ = l.Close()
		return nil, fmt.Errorf("cannot build panda-db; run this from a checkout: %w\n%s", err, output)
	}
	return l, nil
}

// Close removes the databases and whatever else this run made, but for the tables.
func (l *Lab) Close() error { return os.RemoveAll(l.scratch) }

// TempDir returns a new directory that lasts until Close.
func (l *Lab) TempDir() (string, error) { return os.MkdirTemp(l.scratch, "work") }

// Scaled returns full, or quick in a quick run.
func (l *Lab) Scaled(full, quick int) int {
	if l.Quick {
		return quick
	}
	return full
}
