package layout

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/netpp/netpp/events/internal/rows"
)

// Detect works out the layout, and leaves the reader at the first row of data.
func Detect(reader rows.Reader, request Request) (l *Layout, err error) {
	table, _ := reader.(*rows.Table)
	if table != nil && table.Names != nil {
		table.Wanted = likelyColumns(table.Names, request)
	}
	if earlier := request.Earlier; earlier != nil && (earlier.Separator == 0) == (table != nil) &&
		(request.Columns == nil || slices.Equal(request.Columns, earlier.Given)) {
		l, err = resume(reader, request)
	} else {
		l, err = detect(reader, request)
	}
	if err == nil && table != nil {
		table.Wanted = make([]bool, max(l.MinFields, l.Weight+1))
		for c := range table.Wanted {
			table.Wanted[c] = l.uses(c) || c == l.Weight
		}
	}
	return l, err
}

// detect judges a file from a sample, and a live stream from as few rows as settle it.
func detect(reader rows.Reader, request Request) (l *Layout, err error) {
	least := sampleRows
	if request.Live {
		least = 1
	}
	for {
		held, stopped := reader.Hold(least, sampleRows)
		if table := namedTable(reader); table != nil {
			l, err = detectNamed(table, request)
		} else {
			l, err = detectRows(reader, request)
		}
		switch {
		case err != nil && stopped != nil && !errors.Is(stopped, io.EOF):
			return nil, stopped
		case err == nil || stopped != nil || held >= maxLiveRows:
			return l, err
		}
		least = held + 1
	}
}

// namedTable returns the reader as a table whose columns have names, or nil.
func namedTable(reader rows.Reader) *rows.Table {
	if table, ok := reader.(*rows.Table); ok && table.Names != nil {
		return table
	}
	return nil
}

func detectNamed(table *rows.Table, request Request) (*Layout, error) {
	l := &Layout{Header: table.Names, MaxFields: len(table.Names), Sample: table.Preview(rows.Splitter{}, sampleRows), durations: table.Durations, openEnded: true}
	if len(l.Sample) == 0 {
		return nil, ErrEmpty
	}
	if err := l.choose(request); err != nil {
		return nil, err
	}
	for c, decoded := range table.Wanted {
		if !decoded && l.uses(c) {
			return nil, l.ambiguous("the columns that are named as the sender and the receiver hold dates")
		}
	}
	return l, nil
}

// dialects are the ways in which some tools depart from a plain header above
// plain rows. Each amends the layout if the top of the file is in that dialect.
var dialects = []func(*Layout, *trial) error{joinedDateAndTime, zeek, commentedHeader, widerRows, konect}

// jsonRecord matches a line that is a JSON object, or an array that begins with one or with a string.
var jsonRecord = regexp.MustCompile(`^\s*(\[?\s*\{\s*"[^"]*"\s*:.*[}\]]|\["[^"]*",.*\]),?\s*$`)

// detectRows finds the separator, the header and the first row of data, and then the columns.
func detectRows(reader rows.Reader, request Request) (*Layout, error) {
	var separator byte
	if text, ok := reader.(*rows.Text); ok {
		separator = chooseSeparator(text, request)
	}
	t := try(reader, request, separator, sampleRows)
	for _, row := range t.rows[:min(len(t.rows), enoughRows)] {
		if separator != 0 && jsonRecord.Match(reader.Line(row.Line)) {
			return nil, rows.Errorf(row.Line, "the line is JSON, but the file does not begin as JSON does; remove what is above the records")
		}
	}
	header, first := t.top()
	if first == len(t.rows) || t.width == 0 {
		return nil, t.noData(header)
	}
	l := &Layout{Separator: t.separator, MaxFields: t.width, Sample: t.rows[first:], openEnded: separator == 0}
	start := l.Sample[0].Line
	l.comments = slices.DeleteFunc(t.comments, func(comment rows.Row) bool { return comment.Line >= start })
	if l.titles = t.rows[:first]; header != None {
		l.Header, l.MinFields, l.titles = names(t.rows[header].Fields), t.rows[header].Filled(), t.rows[:header]
		if header != t.header {
			l.Notes = append(l.Notes, fmt.Sprintf("took line %d as the header", t.rows[header].Line))
		}
	} else if request.Columns == nil {
		for _, row := range l.Sample {
			if len(row.Fields) == t.width {
				l.MinFields = max(l.MinFields, row.Filled())
			}
		}
	}
	for _, dialect := range dialects {
		if err := dialect(l, t); err != nil {
			return nil, err
		}
	}
	if len(l.titles) > 0 {
		l.Notes = slices.Insert(l.Notes, 0, fmt.Sprintf("skipped %s above the data, beginning %.60q", Count(len(l.titles), "line"), reader.Line(t.rows[0].Line)))
	}
	l.openEnded = l.openEnded || l.Header == nil && (request.Columns != nil || request.Pairs) // the user has said which fields count
	if err := l.choose(request); err != nil {
		return nil, err
	}
	reader.Begin(l.Splitter(), start)
	return l, nil
}

// Splitter returns the way to split the rows of text.
func (l *Layout) Splitter() rows.Splitter {
	return rows.Splitter{Separator: l.Separator, Literal: l.Literal}
}
