package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/panda-db/panda-db/query"
	"github.com/panda-db/panda-db/tools/oracle"
)

const requestsPerGraph = 8

// drawOptions draws either the default cache or one that holds no page at all.
func drawOptions(t *rapid.T) Options { return Options{CacheBytes: oneOf[int64](t, 0, 1)} }

// agreesWithOracle asks a request, and has the oracle judge the result.
func agreesWithOracle(t *rapid.T, db *DB, g oracle.Graph, request query.Request) query.Result {
	result, err := db.Query(context.Background(), request)
	if err == nil && result.Status != query.Complete && request.Memory == "" {
		err = fmt.Errorf("the status is %s", result.Status)
	} else if err == nil {
		err = oracle.Check(g, request, result)
	}
	if err != nil {
		asked, _ := json.Marshal(request)
		got, _ := json.Marshal(result)
		t.Fatalf("%v\nrequest %s\ntuning %+v\ngraph %+v\nresult %s", err, asked, db.tuning, g, got)
	}
	return result
}

func drawConnectRequest(t *rapid.T, g oracle.Graph) query.Request {
	var paths, where, lastPaths, lastWhere []string
	parts, last := oneOf(t, 2, 2, 3, 3, 3, 4, 4, 5), ""
	for part := range parts {
		prefix := string(rune('p'+part)) + "_"
		if part == 0 || below(t, 5) > 0 {
			lastPaths, lastWhere = drawPart(t, g, prefix, 1+below(t, 1+7/parts))
			last = prefix
		}
		// A part that is not drawn anew is the twin of the one before.
		for _, path := range lastPaths {
			paths = append(paths, strings.ReplaceAll(path, last, prefix))
		}
		for _, condition := range lastWhere {
			where = append(where, strings.ReplaceAll(condition, last, prefix))
		}
	}
	request := query.Request{Pattern: patternText(paths, where), K: new(oneOf(t, 1, 1, 3, 10, 0)), AllowOverlap: parts < 5 && below(t, 4) == 0}
	request.Cost = oneOf(t, "", "", "", "hops", "inverse", "neglog")
	if request.Cost == "neglog" && slices.ContainsFunc(g.Edges, func(e oracle.Edge) bool { return e.Weight > 1 }) {
		request.Cost = ""
	}
	if labels := oneOf(t, g.Nodes...).Labels; below(t, 5) == 0 && len(labels) > 0 {
		request.Avoid = labels[:1]
	}
	request.MaxDegree = oneOf(t, 0, 0, 0, 0, 0, 3)
	return request
}

func TestConnectAgreesWithOracle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t, 11, connectWeights)
		db := stored(t, g, drawOptions(t))
		for range requestsPerGraph / 2 {
			request := drawConnectRequest(t, g)
			for _, request.Algo = range []string{"auto", "sen", "po", "simpo"} {
				// With little work to a round, even a tiny graph is read bit by bit, and its parts stay lazy.
				db.tuning.firstWork, db.tuning.bundleRatio = oneOf(t, 1, 1, 16, 100, 10_000), oneOf(t, 0, 0, 4)
				agreesWithOracle(t, db, g, request)
			}
			request.Algo, request.Memory = "auto", oneOf(t, "12KiB", "24KiB", "48KiB")
			agreesWithOracle(t, db, g, request)
		}
	})
}

func drawRankRequest(t *rapid.T, g oracle.Graph) query.Request {
	return query.Request{
		Pattern: patternText(drawPart(t, g, "n", 1+below(t, 5))), K: new(oneOf(t, 1, 3, 10, 0, 1<<40)),
		Rank: oneOf(t, "lightest", "heaviest"), AllMappings: below(t, 4) == 0,
	}
}

func TestRankAndCountAgreeWithOracle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t, 12, rankWeights)
		db := stored(t, g, drawOptions(t))
		for range requestsPerGraph {
			request := drawRankRequest(t, g)
			db.tuning.guideWork = 1 << 20
			agreesWithOracle(t, db, g, request)
			db.tuning.guideWork, db.tuning.workers = 0, 1
			alone := agreesWithOracle(t, db, g, request)
			db.tuning.workers = 3
			if shared, err := db.Query(context.Background(), request); err != nil || !reflect.DeepEqual(alone.Answers, shared.Answers) {
				t.Fatalf("%+v: three workers give other answers than one: %v", request, err)
			}
			request.Count = true
			agreesWithOracle(t, db, g, request)
		}
	})
}
