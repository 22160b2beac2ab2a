package formats

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"strings"
)

var (
	errNotNumber       = errors.New("is not a number")
	errNotFinite       = errors.New("is not a finite number")
	errAmbiguousNumber = errors.New("may have a decimal mark or a mark between thousands: give --decimal comma or --decimal point")
)

// numberReader parses the numbers of one column, which must agree on their decimal mark.
type numberReader struct {
	// mark is '.' or ',', or 0 until a number has shown which.
	mark byte
	// doubtPoints is set for files with semicolons, which come from places where 1.500 may be fifteen hundred.
	doubtPoints bool
}

// learn settles the mark by the first value that can be read only one way.
func (n *numberReader) learn(values []string) {
	for _, value := range values {
		if n.mark == 0 {
			n.mark = evidentMark(tidyNumber(value))
		}
	}
}

// parseShort takes up to 15 digits with perhaps a point. Both they and the power of ten are exact in a float64,
// so their quotient is rounded correctly.
func (n *numberReader) parseShort(b []byte) (x float64, ok bool) {
	if len(b) > 15 {
		return 0, false
	}
	var digits int64
	point := absent
	for i, c := range b {
		if c-'0' <= 9 {
			digits = digits*10 + int64(c-'0')
		} else if c == '.' && point == absent && n.mark == '.' {
			point = i
		} else {
			return 0, false
		}
	}
	if point == absent {
		return float64(digits), len(b) > 0
	}
	return float64(digits) / math.Pow10(len(b)-1-point), len(b) > 1
}

func (n *numberReader) parse(b []byte) (float64, error) {
	if n.mark == 0 && n.doubtPoints && bytes.Count(b, []byte(".")) == 1 && grouped(string(b), ".") {
		return 0, errAmbiguousNumber
	}
	if n.mark != ',' {
		if x, err := strconv.ParseFloat(string(b), 64); err == nil && finite(x) && bytes.IndexByte(b, '_') < 0 {
			if n.mark == 0 && bytes.IndexByte(b, '.') >= 0 {
				n.mark = '.'
			}
			return x, nil
		}
	}
	plain, err := n.plain(string(b))
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(plain, 64)
	switch {
	case !finite(x):
		return 0, errNotFinite
	case err != nil || strings.Contains(plain, "_"):
		return 0, errNotNumber
	}
	return x, nil
}

// plain rewrites a number with a decimal point and without marks between thousands.
func (n *numberReader) plain(value string) (string, error) {
	value = tidyNumber(value)
	if n.mark == 0 {
		n.mark = evidentMark(value)
	}
	if n.mark == 0 && strings.Contains(value, ",") && grouped(value, ",") {
		return "", errAmbiguousNumber
	}
	mark, thousands := ".", ","
	if n.mark == ',' {
		mark, thousands = ",", "."
	}
	whole, fraction, hasFraction := strings.Cut(value, mark)
	for _, between := range []string{thousands, " ", "'"} {
		if strings.Contains(whole, between) {
			if between != thousands && !grouped(whole, between) {
				return "", errNotNumber
			} else if !grouped(whole, between) {
				return "", errors.New("is not a number with the decimal mark " + shown(mark) + "; --decimal names the other")
			}
			whole = strings.ReplaceAll(whole, between, "")
		}
	}
	if hasFraction {
		return whole + "." + fraction, nil
	}
	return whole, nil
}

func tidyNumber(value string) string {
	return strings.Map(func(r rune) rune {
		switch r {
		case '\u2212':
			return '-'
		case '\u00a0', '\u202f':
			return ' '
		}
		return r
	}, strings.TrimSpace(value))
}

// evidentMark returns the decimal mark that a value must have, or 0 if it could be read either way or is no number.
func evidentMark(value string) byte {
	last := strings.LastIndexAny(value, ".,")
	if last < 0 || strings.Trim(value, "0123456789+-.,eE '") != "" || !strings.ContainsAny(value, "0123456789") {
		return 0
	}
	mark := value[last : last+1]
	switch count := strings.Count(value, mark); {
	case count == 1 && !grouped(value, mark):
		return mark[0]
	case count > 1 && grouped(value, mark):
		return '.' + ',' - mark[0]
	}
	return 0
}

// grouped reports whether value is digits in groups of three, such as 12,345,678.
func grouped(value, between string) bool {
	groups := strings.Split(strings.TrimLeft(value, "+-"), between)
	for i, group := range groups {
		if !allDigits(group) || len(group) > 3 || (i > 0 && len(group) < 3) {
			return false
		}
	}
	return groups[0][0] != '0'
}

func allDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// isNumber reports whether value is a number with either decimal mark.
func isNumber(value string) bool {
	if !strings.ContainsAny(value, "0123456789") {
		return false
	}
	var n numberReader
	_, err := n.parse([]byte(value))
	return err == nil || errors.Is(err, errAmbiguousNumber)
}

// count parses a number of nodes or edges, or the number of one.
func count(word []byte) (int, bool) {
	n, err := strconv.ParseUint(string(word), 10, 62)
	return int(min(n, math.MaxInt>>1)), err == nil
}

// scaled divides where it can, so that 700 scaled by 0.001 is the 0.7 that a user would type.
func scaled(weight, scale float64) float64 {
	if divisor := math.Round(1 / scale); divisor > 1 && 1/divisor == scale {
		return weight / divisor
	}
	return weight * scale
}
