package render

import (
	"bufio"
	"bytes"
	"encoding/json"

	"github.com/panda-db/panda-db/query"
)

func marshal(value any) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return text.Bytes(), err
}

// jsonFormat writes one result object, with an answer a line, without holding the answers.
type jsonFormat struct{ hasBegun bool }

func (f *jsonFormat) answer(out *bufio.Writer, answer query.Answer) error {
	text, err := marshal(answer)
	if err != nil {
		return err
	}
	lead := ",\n"
	if !f.hasBegun {
		lead, f.hasBegun = "{\"answers\":[\n", true
	}
	_, err = out.WriteString(lead + string(bytes.TrimSpace(text)))
	return err
}

func (f *jsonFormat) finish(out *bufio.Writer, result query.Result) (bool, error) {
	if f.hasBegun {
		result.Answers = nil
	}
	text, err := marshal(result)
	if err != nil {
		return true, err
	}
	if f.hasBegun {
		text = append([]byte("\n],"), text[1:]...)
	}
	_, err = out.Write(text)
	return true, err
}

// linesFormat writes an answer a line, or one line for a count.
type linesFormat struct{}

func (linesFormat) answer(out *bufio.Writer, answer query.Answer) error {
	text, err := marshal(answer)
	if err == nil {
		_, err = out.Write(text)
	}
	return err
}

func (linesFormat) finish(out *bufio.Writer, result query.Result) (bool, error) {
	if result.Count == nil {
		return false, nil
	}
	return new(jsonFormat).finish(out, result)
}
