package render

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"

	"github.com/panda-db/panda-db/query"
)

// Count returns a number with its noun, such as "1 edge" or "2,500 edges".
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

func number(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 7, 64), 64)
	if size := max(x, -x); size >= 1e7 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	} else if size >= 1e-4 && size < 1e7 {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strconv.FormatFloat(rounded, 'g', -1, 64)
}

// plain keeps users' text from acting on a terminal.
func plain(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }) {
		return strconv.QuoteToGraphic(text)
	}
	return text
}

// summary tells how a search ended. Unless it is for a person, it is empty when all went well.
func (p *Printer) summary(result query.Result, forPerson bool) string {
	var text strings.Builder
	if result.Reason != "" {
		fmt.Fprintf(&text, "No answer: %s\n", plain(result.Reason))
	}
	if advice := map[query.Status]string{
		query.Timeout: "Time ran out; --timeout allows more.", query.Memory: "Memory ran out; --memory allows more.", query.Canceled: "Interrupted.",
	}[result.Status]; advice != "" {
		text.WriteString(advice + "\n")
	}
	if p.answers > 0 && (forPerson || p.unproven > 0) {
		proof := "proven best"
		if p.unproven > 0 {
			proof = fmt.Sprintf("%d not proven best", p.unproven)
		}
		if p.unproven > 0 && result.LowerBound != nil {
			proof += "; none can cost less than " + number(*result.LowerBound)
		}
		fmt.Fprintf(&text, "%s, %s (%.1f ms, %s read).\n", Count(int64(p.answers), "answer"), proof, result.Stats.ElapsedMS, Count(result.Stats.PagesRead, "page"))
	}
	if result.Explain != nil {
		explain(&text, result)
	}
	return text.String()
}

func explain(text *strings.Builder, result query.Result) {
	e := result.Explain
	fmt.Fprintf(text, "\nQuestion: %s\n", e.Question)
	for i, part := range e.Parts {
		var counts []string
		for _, variable := range slices.Sorted(maps.Keys(part.Candidates)) {
			counts = append(counts, plain(variable)+" "+humanize.Comma(part.Candidates[variable]))
		}
		fmt.Fprintf(text, "Part %d: %s\n  candidates: %s\n", i+1, plain(part.Pattern), strings.Join(counts, "; "))
	}
	text.WriteString("Plan:\n")
	for _, line := range e.Plan {
		fmt.Fprintf(text, "  %s\n", plain(line))
	}
	text.WriteString("Phases:\n")
	for _, phase := range e.Phases {
		fmt.Fprintf(text, "  %-20s %9.2f ms  %s read\n", phase.Name, phase.ElapsedMS, Count(phase.PagesRead, "page"))
	}
	fmt.Fprintf(text, "In all: %.2f ms, %s read, %s\n", result.Stats.ElapsedMS, Count(result.Stats.PagesRead, "page"), Count(result.Stats.CacheHits, "cache hit"))
}
