package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/panda-db/panda-db/query"
)

// servingProcess starts serve, and returns a function that asks it.
func servingProcess(t *testing.T, location string) func(request string) query.Result {
	command := process(t, "", "serve", location, "--listen", "127.0.0.1:0")
	command.Stderr = t.Output()
	output, err := command.StdoutPipe()
	expectNoError(t, err)
	expectNoError(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() })
	line, err := bufio.NewReader(output).ReadString('\n')
	expectNoError(t, err)
	address := regexp.MustCompile(`http://[^/]+`).FindString(line)
	return func(request string) query.Result {
		reply, err := http.Post(address+"/api/v1/query", "application/json", strings.NewReader(request))
		expectNoError(t, err)
		defer reply.Body.Close()
		body, err := io.ReadAll(reply.Body)
		expectNoError(t, err)
		return withoutStats(t, string(body))
	}
}

func withoutStats(t *testing.T, text string) (result query.Result) {
	if err := json.Unmarshal([]byte(text), &result); err != nil || len(result.Answers) == 0 {
		t.Fatalf("no answers in %s", text)
	}
	result.Stats = query.Stats{}
	return result
}

// latticeDatabase joins each node to three later ones, and is large enough for many blocks.
func latticeDatabase(t *testing.T) string {
	const count = 5000
	var nodes, edges strings.Builder
	for v := range count {
		fmt.Fprintf(&nodes, "v%d,L%d,w%d w%d\n", v, v%97, v%211, v%223)
		for _, step := range []int{1, 17, 301} {
			fmt.Fprintf(&edges, "v%d,v%d,%d\n", v, (v+step)%count, 1+v*step%13)
		}
	}
	dir := t.TempDir()
	table, db := filepath.Join(dir, "nodes.csv"), filepath.Join(dir, "db")
	expectNoError(t, os.WriteFile(table, []byte("id,labels,name\n"+nodes.String()), 0o644))
	_, err := outputOf(t, "source,target,weight\n"+edges.String(), "ingest", db, table, "-")
	expectNoError(t, err)
	return db
}

// twoServersFollow publishes to destination, which two servers read as location, then changes the graph and prunes.
func twoServersFollow(t *testing.T, destination, location string) {
	db := latticeDatabase(t)
	requests := []string{
		`{"pattern": "(a {id: 'v5'})--(b), (c:L40)--(d:L41), (e {id: 'v2500'})"}`,
		`{"pattern": "(a:L5)--(b)--(c)", "rank": "heaviest"}`,
		`{"pattern": "(a {name: 'w5'})--(b {name: 'w78'})", "fuzzy": true}`,
	}
	publish := func() (want []query.Result) {
		_, err := outputOf(t, "", "publish", db, destination, "--keep", "1")
		expectNoError(t, err)
		lines, err := outputOf(t, strings.Join(requests, "\n"), "query", db, "--batch", "-")
		expectNoError(t, err)
		for line := range strings.Lines(lines) {
			want = append(want, withoutStats(t, line))
		}
		return want
	}
	before := publish()
	servers := []func(string) query.Result{servingProcess(t, location), servingProcess(t, location)}
	for i, request := range requests {
		for _, ask := range servers {
			if got := ask(request); !reflect.DeepEqual(got, before[i]) {
				t.Fatalf("%s gives %+v, want %+v", request, got, before[i])
			}
		}
	}

	changes := `{"op": "set_edge", "source": "v5", "target": "v2500", "weight": 0.5}
		{"op": "set_edge", "source": "v5", "target": "v78", "weight": 99}`
	_, err := outputOf(t, changes, "apply", db, "-")
	expectNoError(t, err)
	after := publish()
	for i, request := range requests {
		if reflect.DeepEqual(before[i], after[i]) {
			t.Fatalf("the changes do not show in %s", request)
		}
		for _, ask := range servers {
			const patience = 500
			for tries := 0; ; tries++ {
				if got := ask(request); reflect.DeepEqual(got, after[i]) {
					break
				} else if tries == patience || !reflect.DeepEqual(got, before[i]) {
					t.Fatalf("%s gives %+v at try %d, want %+v", request, got, tries, after[i])
				}
				time.Sleep(50 * time.Millisecond)
			}
		}
	}
	_, err = outputOf(t, "", "check", location)
	expectNoError(t, err)
}

func staticHost(t *testing.T, dir string) string {
	host := httptest.NewServer(http.FileServer(http.Dir(dir)))
	t.Cleanup(host.Close)
	return host.URL
}

func TestTwoServersOnAStaticHost(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	twoServersFollow(t, dir, staticHost(t, dir))
}

func TestGatewayFeedsTwoServers(t *testing.T) {
	bucket := os.Getenv("PANDA_DB_TEST_BUCKET")
	if bucket == "" || os.Getenv("AWS_ENDPOINT_URL") == "" {
		t.Skip("tools/ceph/run runs this against Ceph")
	}
	location := "s3://" + bucket + "/two-servers"
	twoServersFollow(t, location, location)
}

func TestNoCommandPrintsTheSecretsOfAURL(t *testing.T) {
	t.Parallel()
	dir, scratch := t.TempDir(), t.TempDir()
	_, err := outputOf(t, "", "publish", tinyDatabase(t), dir)
	expectNoError(t, err)
	host := strings.Replace(staticHost(t, dir), "//", "//user:hush@", 1)
	for _, location := range []string{host + "/?token=hush", host + "/absent?token=hush"} {
		for _, args := range [][]string{
			{"info", location}, {"info", location, "--format", "json"}, {"check", location}, {"query", location, "(a)", "--graph", "other"},
			{"query", location, "(a)", "--explain"}, {"export", location, filepath.Join(scratch, "out.graphml")},
			{"backup", location, filepath.Join(scratch, "backup")}, {"apply", location, "-"}, {"ingest", location, "-"},
			{"drop", location, "default"}, {"demo", location}, {"publish", location, filepath.Join(scratch, "mirror")},
			{"publish", dir, location}, {"backup", dir, location}, {"info", location, location},
		} {
			command := process(t, "", args...)
			command.Dir = scratch
			if output, _ := command.CombinedOutput(); len(output) == 0 || strings.Contains(string(output), "hush") {
				t.Errorf("%v prints %q", args, output)
			}
		}
	}
}
