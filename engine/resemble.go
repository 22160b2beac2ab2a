package engine

import "github.com/panda-db/panda-db/engine/internal/graph"

func (s *search) resemble() { graph.Halt(mistake("near matches are not available")) }
