package formats

import "io"

// Input is one file to read.
type Input struct {
	// Name is a path, unless Reader is set. Its extension is a hint to the format.
	Name   string
	Reader io.Reader
	// Format, if set, overrides Options.Format for this file.
	Format string
}

// Options settle what would otherwise be detected. The zero value detects everything.
type Options struct {
	// Format is one of Names.
	Format string
	// Encoding is a name such as utf-8, windows-1251 or shift_jis.
	Encoding string
	// Separator is one character, or tab, space, comma, semicolon or pipe.
	Separator string
	// Header is yes or no: whether a table's first row names its columns.
	Header string
	// Decimal is point or comma: the mark before the fraction of a weight.
	Decimal string
	// Sheet picks one sheet of a workbook.
	Sheet   string
	Columns Columns

	// MinWeight leaves out lighter edges. It applies before Scale.
	MinWeight *float64
	// Scale, unless 0, multiplies every weight.
	Scale float64

	// SkipBadRows lists bad rows in the report instead of stopping at the first.
	SkipBadRows bool
	// Sample, unless 0, stops each file after that many rows.
	Sample int64
	// TempDir is where archives and workbooks that arrive as streams are kept while they are read.
	TempDir string
	// Progress is told of the bytes read so far. The total is 0 if it is unknown.
	Progress func(bytesRead, bytesTotal int64)
}

// Columns name the column or attribute that plays each role: by name, by number from 1, or "none".
type Columns struct {
	ID, Labels, Name             string
	Source, Target, Weight, Type string
}
