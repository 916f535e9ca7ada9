package events

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/netpp/netpp/events/internal/budget"
	"github.com/netpp/netpp/events/internal/layout"
	"github.com/netpp/netpp/events/internal/rows"
	"github.com/netpp/netpp/events/internal/stamp"
)

// rowCount counts the rows of one sort, and remembers the first.
type rowCount struct{ count, line int }

func (t *rowCount) add(line int) {
	if t.count++; t.count == 1 {
		t.line = line
	}
}

// reader gives the rows of a file that hold an event, or a pair, and counts the
// others. Files, streams and lists of pairs all go through it.
type reader struct {
	rows   rows.Reader
	layout *layout.Layout
	clock  Clock
	nodes  nodeTable
	memory *budget.Budget

	// The row at hand.
	sender, receiver, time []byte
	line                   int
	ends                   [2]int32 // the numbers of the sender and the receiver
	err                    error

	joined                                              []byte
	loops, blanks, weights, headers, comments, hashRows rowCount
}

func newReader(r io.Reader, settings ReadSettings, request layout.Request) (_ *reader, err error) {
	memory := budget.New(memoryLimit())
	in := &reader{memory: memory, nodes: nodeTable{memory: memory, strict: settings.Encoding != ""}}
	if !request.Pairs {
		for _, column := range settings.Columns {
			request.Columns = append(request.Columns, strings.TrimSpace(column))
		}
		if len(request.Columns) != 0 && len(request.Columns) != 3 {
			return nil, settingError("--columns needs three columns, SENDER,RECEIVER,TIME, got %q", strings.Join(settings.Columns, ","))
		}
		if in.clock, err = settings.clock(); err != nil {
			return nil, err
		}
	}
	if in.clock.started {
		if request.Earlier, err = layout.Load(in.clock.columns); err != nil {
			return nil, settingError("the saved layout of the input is damaged: %v", err)
		}
	}
	charset, err := rows.Encoding(settings.Encoding)
	if err != nil {
		return nil, &InputError{Cause: err.Error()}
	}
	if in.rows, err = rows.Open(r, charset); err != nil {
		return nil, err
	}
	if in.layout, err = layout.Detect(in.rows, request); err != nil {
		return nil, err
	}
	if !request.Pairs {
		in.learnTimeFormat(settings)
	}
	in.layout.Sample, in.clock.columns = nil, in.layout.Save()
	return in, nil
}

// learnTimeFormat shows the first times to the parser, so that one can settle how another is read.
func (r *reader) learnTimeFormat(settings ReadSettings) {
	parser := &r.clock.parser
	parser.PointMayGroup = r.layout.Separator == ';'
	if r.layout.Separator == 0 { // a table's numbers were formatted with a point
		parser.DecimalMark = '.'
	}
	if !r.clock.started && settings.Decimal == "" {
		parser.Compact = r.layout.Compact(settings.DateOrder != "")
	}
	trial := *parser
	for _, row := range r.layout.Sample {
		if len(row.Fields) >= r.layout.MinFields {
			_, _ = trial.Parse(r.timeOf(&row)) // a bad time is reported when its turn comes
		}
	}
	parser.DecimalMark, parser.Excluded = trial.DecimalMark, trial.Excluded
}

func (r *reader) timeOf(row *rows.Row) []byte {
	l := r.layout
	switch {
	case l.Time == layout.None:
		return nil
	case l.TimeOfDay == layout.None:
		return row.Fields[l.Time]
	}
	r.joined = append(append(append(r.joined[:0], row.Fields[l.Time]...), ' '), row.Fields[l.TimeOfDay]...)
	return r.joined
}

func (r *reader) fits(row *rows.Row) bool {
	return len(row.Fields) >= r.layout.MinFields && (len(row.Fields) <= r.layout.MaxFields || row.Filled() <= r.layout.MaxFields)
}

// next moves to the next row with two different ends, and numbers them. It
// returns false after the last row, and at an error, which it leaves in err.
func (r *reader) next() bool {
	if r.err = r.nextRow(); r.err != nil {
		if errors.Is(r.err, io.EOF) {
			r.err = nil
		}
		return false
	}
	var err error
	if r.ends[0], err = r.nodes.id(r.sender); err == nil {
		r.ends[1], err = r.nodes.id(r.receiver)
	}
	if err == nil && r.ends[0] == r.ends[1] {
		err = errors.New("the row spells one name in two encodings")
	}
	if err != nil {
		r.err = &rows.Error{Line: r.line, Err: err}
	}
	return err == nil
}

func (r *reader) nextRow() error {
	l := r.layout
	for {
		row, err := r.rows.Next()
		switch {
		case err != nil:
			return err
		case row.Comment != nil && r.isComment(row):
			continue
		case !r.fits(row):
			if row.Blank() {
				continue
			}
			if !r.splitAtSpaces(row) {
				return r.widthError(row)
			}
		}
		r.sender, r.receiver, r.time, r.line = row.Fields[l.Sender], row.Fields[l.Receiver], r.timeOf(row), row.Line
		switch {
		case isBlank(r.sender) || isBlank(r.receiver):
			if !row.Blank() || l.Separator == 0 {
				r.blanks.add(row.Line)
			}
		case l.Header != nil && string(r.sender) == l.Header[l.Sender] && r.isHeader(row):
			r.headers.add(row.Line)
		case bytes.Equal(r.sender, r.receiver):
			r.loops.add(row.Line)
		default:
			if l.Weight != layout.None && l.Weight < len(row.Fields) && !isOne(row.Fields[l.Weight]) {
				r.weights.add(row.Line)
			}
			return nil
		}
	}
}

func isBlank(field []byte) bool {
	return len(field) == 0 || field[0] == ' ' && len(bytes.TrimSpace(field)) == 0
}

func isOne(field []byte) bool {
	if string(field) == "1" {
		return true
	}
	weight, _ := stamp.Guess(field)
	return weight.Hi == 1
}

func (r *reader) isHeader(row *rows.Row) bool {
	l := r.layout
	return string(r.receiver) == l.Header[l.Receiver] && (l.Time == layout.None || string(row.Fields[l.Time]) == l.Header[l.Time])
}

// isComment tells a comment from an event whose sender begins with # or %.
func (r *reader) isComment(row *rows.Row) bool {
	if !r.fits(row) || r.layout.Time != layout.None && stamp.KindOf(r.timeOf(row)) == stamp.Unknown {
		return true
	}
	if layout.MayBeData(row, r.layout.Separator, r.layout.Header != nil) {
		r.hashRows.add(row.Line)
		return false
	}
	r.comments.add(row.Line)
	return true
}

// splitAtSpaces mends a row of numbers in which spaces stand for some of the tabs.
func (r *reader) splitAtSpaces(row *rows.Row) bool {
	if r.layout.Separator != '\t' {
		return false
	}
	mended := rows.Row{Fields: bytes.Fields(bytes.Join(row.Fields, []byte{' '}))}
	if !r.fits(&mended) || slices.ContainsFunc(mended.Fields, func(field []byte) bool { return stamp.KindOf(field) != stamp.Number }) {
		return false
	}
	row.Fields = mended.Fields
	return true
}

func (r *reader) widthError(row *rows.Row) error {
	got := fmt.Sprintf("got %d: %.80q", len(row.Fields), bytes.Join(row.Fields, []byte{r.layout.Separator}))
	if len(row.Fields) < r.layout.MinFields {
		return rows.Errorf(row.Line, "a row needs %d fields, %s", r.layout.MinFields, got)
	}
	return rows.Errorf(row.Line, "a row must have %d fields, %s; a value that holds the separator needs quotes", r.layout.MaxFields, got)
}

// notes says what was taken, dropped and ignored.
func (r *reader) notes() []string {
	notes := slices.Clone(r.layout.Notes)
	if r.clock.started {
		notes = slices.Insert(notes, 1, r.clock.describe())
	}
	weight := ""
	if r.layout.Weight != layout.None {
		weight = strings.ReplaceAll(r.layout.Name(r.layout.Weight), "%", "%%")
	}
	for _, n := range []struct {
		rowCount
		format, noun string
	}{
		{r.loops, "dropped %s", "self-loop"},
		{r.blanks, "dropped %s with a blank sender or receiver", "row"},
		{r.weights, "ignored weight column " + weight + ": each row is one event, though the weight is not 1 in %s", "row"},
		{r.headers, "skipped %s of the header", "repeat"},
		{r.comments, "skipped %s with the form of data", "comment"},
		{r.hashRows, "read %s beginning with # or %% as data", "row"},
	} {
		if n.count > 0 {
			notes = append(notes, fmt.Sprintf(n.format+" (first at line %d)", layout.Count(n.count, n.noun), n.line))
		}
	}
	return append(notes, r.nodes.notes()...)
}
