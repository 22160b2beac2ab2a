package formats

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/panda-db/panda-db/engine/internal/formats/text"
)

// headSize is how much of a file its format and separator are judged by.
const headSize = 256 << 10

// run is the state that the files of one Read share.
type run struct {
	opts   Options
	sink   Sink
	report Report
	// stopped tells why reading must end, if it must.
	stopped func() error

	parts                 []*part
	cleanups              []func()
	bytesRead, bytesTotal int64

	// surveying is set during the first look at the headers, which only gathers id spaces.
	surveying bool
	// reading is set during the pass that feeds the sink.
	reading bool
	spaces  idSpaces
	// looseHeader is a Neo4j header that came in a file of its own, for the files that follow it.
	looseHeader []string
	edgeTypes   map[string]string
	lastType    string
	// chosen holds the roles for which an option's column was found in some file.
	chosen map[role]bool
	// offered holds, for a role whose chosen column some file lacked, the columns of that file.
	offered map[role][]string
}

// Read streams the rows of the inputs to sink. A fault in a file is a *RowError.
func Read(ctx context.Context, inputs []Input, opts Options, sink Sink) (Report, error) {
	if err := opts.Check(inputs); err != nil {
		return Report{}, err
	}
	if opts.IDPrefixes == nil {
		opts.IDPrefixes = map[string]string{}
	}
	r := &run{
		opts: opts, sink: sink, stopped: ctx.Err,
		spaces: idSpaces{}, edgeTypes: map[string]string{}, chosen: map[role]bool{}, offered: map[role][]string{},
	}
	defer r.cleanUp()
	err := r.readAll(inputs)
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return r.report, err
}

func (r *run) readAll(inputs []Input) error {
	for _, in := range inputs {
		if err := r.addInput(in, len(inputs) == 1); err != nil {
			return located(in.Name, 0, err)
		}
	}
	if len(r.parts) > 1 {
		r.surveying = true
		for _, p := range r.parts {
			_ = r.readPart(p) // The real pass meets the same fault, after those of earlier files.
		}
		r.surveying, r.looseHeader = false, nil
	}
	r.bytesRead, r.reading = 0, true
	for _, p := range r.parts {
		r.bytesTotal += p.size
	}
	for _, p := range r.parts {
		if err := r.readPart(p); err != nil {
			return located(p.name, 0, err)
		}
	}
	return r.checkChoicesUsed()
}

func (r *run) readPart(p *part) error {
	content, err := p.open()
	if err != nil {
		return err
	}
	defer content.close()
	f := r.newFile(p.name, p)
	f.content = content
	format := binaryFormat(content.magic())
	if format == nil {
		decoder, err := f.decode()
		if err != nil {
			return err
		}
		defer func() {
			if decoder.Guessed {
				f.note("not UTF-8, so read as Windows-1252; --encoding names another")
			}
			f.finish()
		}()
		if format, err = f.textFormat(); err != nil {
			return err
		}
	} else {
		defer f.finish()
	}
	if r.surveying && format.name != "table" {
		return nil
	}
	f.report.Format = format.title
	return format.read(f)
}

// decode sets up the file's text and its head.
func (f *file) decode() (*text.Decoder, error) {
	decoder, err := text.NewDecoder(f.content, f.opts.Encoding)
	if err != nil {
		return nil, err
	}
	f.text = bufio.NewReaderSize(&stickyReader{r: decoder}, headSize)
	head, err := f.text.Peek(headSize)
	f.head = bytes.Clone(head)
	if bytes.IndexByte(head[:min(len(head), 1024)], 0) >= 0 && bytes.Count(head, []byte{0}) > 2 {
		return nil, errors.New("this is not text, nor a workbook, a Parquet file or an archive")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, f.fail(1+max(bytes.Count(head, []byte("\n")), bytes.Count(head, []byte("\r"))), err)
	}
	return decoder, nil
}

func (r *run) cleanUp() {
	for _, cleanup := range r.cleanups {
		cleanup()
	}
}

// located gives an error a file and a line, unless it has them or came from the sink.
func located(name string, line int, err error) error {
	var row *RowError
	var fromSink sinkError
	var path *fs.PathError
	switch {
	case errors.As(err, &row), errors.As(err, &fromSink):
		return err
	case errors.As(err, &path) && path.Path == name:
		return fmt.Errorf("%s: %w", name, path.Err)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return &RowError{File: name, Line: line, Reason: "the file ends too early; is the download complete?"}
	}
	return &RowError{File: name, Line: line, Reason: err.Error()}
}

// sinkError passes a failure of the sink through the readers unchanged.
type sinkError struct{ error }

func (e sinkError) Unwrap() error { return e.error }

// stickyReader repeats its first error, which a look ahead would otherwise use up.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}
