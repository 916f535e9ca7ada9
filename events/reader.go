package events

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/netpp/netpp/events/internal/budget"
	"github.com/netpp/netpp/events/internal/layout"
	"github.com/netpp/netpp/events/internal/rows"
	"github.com/netpp/netpp/events/internal/stamp"
)

// reader gives the rows of a file that hold an event, or a pair, and counts the
// others. Files, streams and lists of pairs all go through it.
type reader struct {
	rowFilter
	input  *rows.Input
	clock  Clock
	nodes  nodeTable
	memory *budget.Budget
	labels bool

	ends [2]int32 // the numbers of the sender and the receiver at hand
	err  error
}

// newReader opens a file and works out its layout. The caller closes the reader's input.
func newReader(source io.Reader, settings ReadSettings, request layout.Request) (_ *reader, err error) {
	r := &reader{memory: budget.New(memoryLimit()), labels: request.Labels}
	r.nodes, r.bipartite, r.splitReceivers = newNodeTable(settings, r.memory), settings.Bipartite, settings.SplitReceivers
	if settings.Bipartite && settings.Undirected {
		return nil, settingError("--bipartite and --undirected exclude each other: every pair of a two-sided network runs from the first side to the second")
	}
	if !request.Pairs {
		for _, column := range settings.Columns {
			request.Columns = append(request.Columns, strings.TrimSpace(column))
		}
		if len(request.Columns) != 0 && len(request.Columns) != 3 {
			return nil, settingError("--columns needs three columns, SENDER,RECEIVER,TIME, got %q", strings.Join(settings.Columns, ","))
		}
		if r.clock, err = settings.clock(); err != nil {
			return nil, err
		}
	}
	if r.clock.started {
		if request.Earlier, err = layout.Load(r.clock.columns); err != nil {
			return nil, settingError("the saved layout of the input is damaged: %v", err)
		}
	}
	charset, err := rows.Encoding(settings.Encoding)
	if err != nil {
		return nil, &InputError{Cause: err.Error()}
	}
	if r.input, err = rows.Open(source, charset, r.memory); err != nil {
		return nil, err
	}
	r.rows = r.input.Reader
	if r.layout, err = layout.Detect(r.rows, request); err != nil {
		r.input.Close()
		return nil, err
	}
	if !request.Pairs {
		r.learnTimeFormat(settings)
	}
	r.layout.Sample, r.clock.columns = nil, r.layout.Save()
	return r, nil
}

// learnTimeFormat shows the first times to the parser, so that one can settle how another is read.
func (r *reader) learnTimeFormat(settings ReadSettings) {
	l, parser := r.layout, &r.clock.parser
	parser.PointMayGroup, r.clock.durations = l.Separator == ';', l.Seconds
	if l.Separator == 0 && (settings.Decimal == "" || l.Seconds) { // a table's numbers were formatted with a point
		parser.DecimalMark = '.'
	}
	if !r.clock.started && settings.Decimal == "" {
		parser.Compact = l.Compact(settings.DateOrder != "") && !l.Seconds
	}
	trial := *parser
	for _, row := range l.Sample {
		if len(row.Fields) >= l.MinFields {
			_, _ = trial.Parse(r.timeOf(&row)) // a bad time is reported when its turn comes
		}
	}
	parser.DecimalMark, parser.Excluded = trial.DecimalMark, trial.Excluded
	// A checkpoint may have recorded a table's dates as UTC though they have no zone. Their values are the same.
	if l.Separator == 0 && parser.Kind == stamp.ZonedDate && len(l.Sample) > 0 && stamp.KindOf(r.timeOf(&l.Sample[0])) == stamp.LocalDate {
		parser.Kind = stamp.LocalDate
	}
}

// next moves to the next row with two different ends, and numbers them. It
// returns false after the last row, and at an error, which it leaves in err.
func (r *reader) next() bool {
	err := r.advance()
	if err == nil {
		if r.ends[0], r.ends[1], err = r.nodes.pair(r.sender, r.receiver); err == nil {
			return true
		}
		err = r.errorAt(r.line, err)
	}
	if !errors.Is(err, io.EOF) {
		r.err = err
	}
	return false
}

// locate says where a line is, in the containers whose lines are not those of one text.
func (r *reader) locate(line int) string {
	if table, ok := r.rows.(*rows.Table); ok {
		return table.Locate(line)
	}
	return ""
}

func (r *reader) errorAt(line int, err error) error {
	if place := r.locate(line); place != "" {
		err = fmt.Errorf("%s: %w", place, err)
	}
	return &rows.Error{Line: line, Err: err}
}
