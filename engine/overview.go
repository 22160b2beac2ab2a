package engine

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"

	"github.com/panda-db/panda-db/engine/internal/graph"
	"github.com/panda-db/panda-db/engine/internal/layout"
	"github.com/panda-db/panda-db/storage"
)

// Overview is a map of a graph: all of a small one, and the best connected nodes of a large one.
// Which nodes and edges it shows, and where, may change between releases.
type Overview struct {
	// Places come by falling coreness.
	Places []Place `json:"places"`
	// Links are edges, as pairs of positions in Places.
	Links [][2]int32 `json:"links"`
}

// Place is a node on a map. It lies within about 1 of the origin.
type Place struct {
	ID   string  `json:"id"`
	Name string  `json:"name,omitempty"`
	X    float64 `json:"x"`
	Y    float64 `json:"y"`
	// Coreness is the greatest k such that the node lies in a subgraph where all have k neighbours.
	Coreness int `json:"coreness"`
}

const (
	// mapHeading changes with keptMap and with the layout, so that maps kept by another release are drawn again.
	mapHeading  = "panda-db map 2\n"
	maxMapNodes = 4000
	maxMapLinks = 20000
)

type keptMap struct {
	Overview Overview
	Numbers  []uint32
}

// Overview returns a graph's map. The first call for a version of a graph reads all its edges and needs 4 bytes
// a node. The map is then kept beside the database, or in memory where that cannot be written.
func (db *DB) Overview(ctx context.Context, graphName string) (overview Overview, err error) {
	err = db.withMap(ctx, graphName, func(_ graph.Graph, kept keptMap) { overview = kept.Overview })
	return overview, err
}

// Locate places nodes on the graph's map: one that the map leaves out goes beside the nearest that it shows.
// It skips unknown ids, and leaves Coreness at 0.
func (db *DB) Locate(ctx context.Context, graphName string, ids []string) ([]Place, error) {
	places := []Place{}
	err := db.withMap(ctx, graphName, func(g graph.Graph, kept keptMap) {
		at := make([]complex128, len(kept.Numbers))
		for i, place := range kept.Overview.Places {
			at[i] = complex(place.X, place.Y)
		}
		locator := layout.NewLocator(g, kept.Numbers, at)
		for _, id := range ids {
			if v, found := g.Find(id); found {
				places = append(places, newPlace(g.Node(v), locator.Locate(v)))
			}
		}
	})
	return places, err
}

func (db *DB) withMap(ctx context.Context, graphName string, use func(graph.Graph, keptMap)) error {
	return db.browse(ctx, graphName, func(g graph.Graph, r *storage.Reader) error {
		var kept keptMap
		data, err := db.store.Map(ctx, r, mapHeading, func() ([]byte, error) { return drawMap(g) })
		if err == nil {
			err = json.Unmarshal(data[len(mapHeading):], &kept)
		}
		if err != nil {
			return fmt.Errorf("cannot draw the map: %w", err)
		}
		use(g, kept)
		return nil
	})
}

func drawMap(g graph.Graph) ([]byte, error) {
	kept := keptMap{Overview: Overview{Places: []Place{}}}
	if err := graph.Run(func() {
		core := layout.FindCore(g, maxMapNodes, maxMapLinks)
		kept.Numbers, kept.Overview.Links = core.Nodes, core.Links
		for i, at := range layout.Arrange(g.Budget, len(core.Nodes), core.Links) {
			place := newPlace(g.Node(core.Nodes[i]), at)
			place.Coreness = int(core.Coreness[i])
			kept.Overview.Places = append(kept.Overview.Places, place)
		}
	}); err != nil {
		return nil, err
	}
	data := bytes.NewBufferString(mapHeading)
	err := json.NewEncoder(data).Encode(kept)
	return data.Bytes(), err
}

func newPlace(node storage.Node, at complex128) Place {
	name, _ := node.Property("name")
	return Place{ID: node.ID, Name: fmt.Sprintf("%.80s", name), X: math.Round(real(at)*1e4) / 1e4, Y: math.Round(imag(at)*1e4) / 1e4}
}
