// Package peers runs other programs on the benchmark's graphs: Kuzu, from npm, and igraph, from Python.
// Both are optional, and neither is a dependency of the product.
package peers

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/panda-db/panda-db/tools/internal/lab"
	"github.com/panda-db/panda-db/tools/internal/synth"
)

var (
	//go:embed kuzu.js
	kuzuScript string
	//go:embed vf2.py
	igraphScript string
)

// Peer is a program that loads a graph's tables and then ranks the matches of patterns.
type Peer struct {
	Name string
	// Hint says how to install it.
	Hint         string
	interpreters []string
	flag         string
	// probe prints the version.
	probe, script string
}

// The peers.
var (
	Kuzu = Peer{
		Name: "Kuzu", Hint: "npm install kuzu@0.11.3 in any directory, and set NODE_PATH to its node_modules",
		interpreters: []string{"node"}, flag: "-e", probe: "console.log(require('kuzu').VERSION)", script: kuzuScript,
	}
	Igraph = Peer{
		Name: "igraph", Hint: "apt install python3-igraph",
		interpreters: []string{"python3", "/usr/bin/python3"}, flag: "-c", probe: "import igraph; print(igraph.__version__)", script: igraphScript,
	}
)

// Job is what a script reads from its standard input.
type Job struct {
	Nodes     string  `json:"nodes"`
	Edges     string  `json:"edges"`
	Weighted  bool    `json:"weighted"`
	Database  string  `json:"database"`
	TimeLimit float64 `json:"time_limit_ms"`
	Tasks     []Task  `json:"tasks"`
}

// Task asks for the ten best matches of a part, in a graph with one label a node.
type Task struct {
	synth.Part
	Heaviest bool `json:"heaviest"`
}

// Outcome is what a script prints, and what it took.
type Outcome struct {
	LoadMS float64 `json:"load_ms"`
	// Replies has one entry for each task.
	Replies []Reply `json:"replies"`

	// Name includes the version.
	Name                 string `json:"-"`
	PeakBytes, DiskBytes int64  `json:"-"`
}

// Reply gives the best match's cost, unless time or memory ran out.
type Reply struct {
	Cost      *float64 `json:"cost"`
	ElapsedMS float64  `json:"elapsed_ms"`
}

// Run returns nil if the peer is not installed.
func (p Peer) Run(ctx context.Context, l *lab.Lab, d *lab.Dataset, tasks []Task, limit time.Duration) (*Outcome, error) {
	for _, interpreter := range p.interpreters {
		version, err := exec.CommandContext(ctx, interpreter, p.flag, p.probe).Output()
		if err != nil {
			continue
		}
		dir, err := l.TempDir()
		if err != nil {
			return nil, err
		}
		job, err := json.Marshal(Job{d.Nodes, d.Edges, d.Spec.Weighted, filepath.Join(dir, "peer"), limit.Seconds() * 1e3, append([]Task{}, tasks...)})
		if err != nil {
			return nil, err
		}
		command := exec.CommandContext(ctx, interpreter, p.flag, p.script)
		command.Stdin = bytes.NewReader(job)
		output, usage, err := lab.Measure(command)
		if err != nil {
			return nil, err
		}
		outcome := &Outcome{Name: fmt.Sprintf("%s %s", p.Name, bytes.TrimSpace(version)), PeakBytes: usage.PeakBytes}
		if outcome.DiskBytes, err = lab.DiskBytes(dir); err != nil {
			return nil, err
		}
		return outcome, json.Unmarshal(output, outcome)
	}
	return nil, ctx.Err()
}
