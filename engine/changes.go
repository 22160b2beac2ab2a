package engine

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxChangeBytes = 16 << 20

// ApplyLines is Apply for a file that holds one change a line, as JSON. An error names the line.
func (db *DB) ApplyLines(ctx context.Context, graph string, input Input) (summary ApplySummary, err error) {
	in := input.Reader
	if in == nil {
		file, openErr := os.Open(input.Name)
		if openErr != nil {
			return summary, openErr
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		in = file
	}
	lines := bufio.NewScanner(transform.NewReader(in, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, maxChangeBytes)
	return db.apply(ctx, graph, func(yield func(placedChange, error) bool) {
		change := placedChange{unit: input.Name + ", line"}
		for change.number = 1; lines.Scan(); change.number++ {
			if line := bytes.TrimSpace(lines.Bytes()); len(line) > 0 {
				if err := change.UnmarshalJSON(line); !yield(change, err) {
					return
				}
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(change, fmt.Errorf("the line is longer than %d bytes", maxChangeBytes))
		} else if err != nil {
			yield(change, err)
		}
	})
}

// UnmarshalJSON refuses unknown keys. It takes a number or a truth value, where text is wanted, as it is written.
func (c *Change) UnmarshalJSON(data []byte) error {
	var loose struct {
		Op, ID, Source, Target, Type scalar
		Labels                       []scalar
		Properties                   map[string]*scalar
		Weight                       *float64
	}
	if !utf8.Valid(data) {
		return errors.New("the text is not UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&loose); err != nil {
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
			return fmt.Errorf("%q cannot take the JSON %s, in %.200s", strings.ToLower(wrong.Field), wrong.Value, data)
		} else if ok {
			return fmt.Errorf("a change is one JSON object, not %.200s", data)
		}
		return fmt.Errorf("%s, in %.200s", strings.NewReplacer("json: ", "", "unknown field", "unknown key").Replace(err.Error()), data)
	}
	if _, err := decoder.Token(); err != io.EOF {
		return fmt.Errorf("text follows the change, in %.200s", data)
	}
	*c = Change{Op: string(loose.Op), ID: string(loose.ID), Source: string(loose.Source), Target: string(loose.Target), Type: string(loose.Type), Weight: loose.Weight}
	if loose.Labels != nil {
		c.Labels = make([]string, len(loose.Labels))
	}
	for i, label := range loose.Labels {
		c.Labels[i] = string(label)
	}
	if loose.Properties != nil {
		c.Properties = map[string]*string{}
	}
	for key, value := range loose.Properties {
		c.Properties[key] = (*string)(value)
	}
	return nil
}

type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '"', 'n':
		return json.Unmarshal(data, (*string)(s))
	case '[', '{':
		return fmt.Errorf("expected a text or a number, found %.60s", data)
	}
	*s = scalar(data)
	return nil
}
