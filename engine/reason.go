package engine

import (
	"fmt"
	"strings"

	"github.com/panda-db/panda-db/engine/internal/graph"
	"github.com/panda-db/panda-db/engine/internal/match"
	"github.com/panda-db/panda-db/engine/internal/spell"
	"github.com/panda-db/panda-db/query"
)

// sayWhyEmpty gives a result without answers its reason. apart lists the parts that no route joins, if that is known.
func (s *search) sayWhyEmpty(apart []int) {
	s.g.Phase("find the reason")
	// The result is complete whether or not there is time to find the reason.
	s.result.Reason = "the pattern has no answer"
	if err := graph.Run(func() { s.result.Reason = s.reason(apart) }); err != nil && !graph.IsLimit(err) {
		graph.Halt(err)
	}
}

func (s *search) reason(apart []int) string {
	if unknown := s.unknownName(); unknown != "" {
		return unknown
	}
	const hint = "; --fuzzy finds near matches"
	if len(s.bound) == 1 {
		return "the pattern has no match" + hint
	}
	account := &graph.Account{Budget: s.g.Budget}
	defer account.Close()
	for i, part := range s.bound {
		if match.NewMatcher(s.g, part, account).Each(func(float64) bool { return false }) {
			return fmt.Sprintf("part %d, %s, has no match%s", i+1, part.Pattern, hint)
		}
	}
	restriction := ""
	if len(s.Avoid) > 0 || s.MaxDegree > 0 {
		restriction = " that --avoid and --max-degree allow"
	}
	if len(apart) == 0 && !s.AllowOverlap {
		return "every part has a match, but none that can be joined without sharing a node; --allow-overlap lets them share"
	}
	names := "the parts"
	if len(apart) > 0 {
		var list []string
		for _, i := range apart {
			list = append(list, fmt.Sprintf("part %d, %s,", i+1, s.parts[i]))
		}
		names = strings.Join(list, " and ")
	}
	return fmt.Sprintf("%s cannot be joined: no route%s leads between their matches", names, restriction)
}

// unknownName describes the first label, id or edge type of the pattern that the graph lacks, if there is one.
func (s *search) unknownName() string {
	for _, node := range s.pattern.Nodes {
		if unknown := s.unknownInNode(node); unknown != "" {
			return unknown
		}
	}
	for _, link := range s.pattern.Links {
		for _, name := range link.Types {
			nearest := spell.To(name)
			isKnown := false
			for _, t := range s.g.Meta().Types[1:] {
				if t.Edges > 0 {
					isKnown = isKnown || t.Name == name
					nearest.Consider(t.Name, t.Edges)
				}
			}
			if !isKnown {
				return fmt.Sprintf("no edge has the type %q%s", name, suggestion(nearest))
			}
		}
	}
	return ""
}

func (s *search) unknownInNode(node query.Node) string {
	for _, label := range node.Labels {
		if s.g.Label(label).Len() == 0 {
			return s.unknownLabel(label)
		}
	}
	for _, c := range node.Conditions {
		if c.Key != "id" || c.Operator != "=" || c.Literals[0].IsNumber {
			continue
		}
		if _, found := s.g.Find(c.Literals[0].Text); !found {
			return fmt.Sprintf("no node has the id %q; to look for a name, write {name: …} and add --fuzzy", c.Literals[0].Text)
		}
	}
	return ""
}

func (s *search) unknownLabel(label string) string {
	nearest := spell.To(label)
	s.g.Labels("", func(known string, nodes int64) bool {
		nearest.Consider(known, nodes)
		return !s.g.Ended()
	})
	return fmt.Sprintf("no node has the label %q%s", label, suggestion(nearest))
}

func suggestion(nearest *spell.Nearest) string {
	if nearest.Text == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest.Text)
}
