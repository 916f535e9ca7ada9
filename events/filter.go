package events

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/netpp/netpp/events/internal/layout"
	"github.com/netpp/netpp/events/internal/rows"
	"github.com/netpp/netpp/events/internal/stamp"
)

// rowFilter finds the sender, receiver and time in each row, as text. It skips
// and counts the rows that hold no event.
type rowFilter struct {
	rows                      rows.Reader
	layout                    *layout.Layout
	bipartite, splitReceivers bool

	// The event at hand.
	row                    *rows.Row
	sender, receiver, time []byte
	line                   int
	receivers, pending     [][]byte // those of its row, and those still to come

	joined []byte
	counts [rowSorts]rowCount
	listed int // the names in the lists that were split
}

func (r *rowFilter) timeOf(row *rows.Row) []byte {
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

func (r *rowFilter) fits(row *rows.Row) bool {
	return len(row.Fields) >= r.layout.MinFields && (len(row.Fields) <= r.layout.MaxFields || row.Filled() <= r.layout.MaxFields)
}

// advance moves to the next event. It returns io.EOF after the last.
func (r *rowFilter) advance() error {
	for {
		if len(r.pending) > 0 {
			r.receiver, r.pending = r.pending[0], r.pending[1:]
		} else if err := r.nextRow(); err != nil {
			return err
		}
		if r.bipartite || !bytes.Equal(r.sender, r.receiver) {
			if l := r.layout; l.Weight != layout.None && l.Weight < len(r.row.Fields) && len(r.pending) == 0 && !isOne(r.row.Fields[l.Weight]) {
				r.counts[weightedRows].add(r.line)
			}
			return nil
		}
		r.counts[selfLoops].add(r.line)
	}
}

// nextRow moves to the next row that has a sender and a receiver.
func (r *rowFilter) nextRow() error {
	l := r.layout
	for {
		row, err := r.rows.Next()
		switch r.row = row; {
		case err != nil:
			return err
		case row.Comment != nil && r.isComment(row):
			continue
		case !r.fits(row):
			if row.Blank() {
				continue
			}
			if !r.splitAtSpaces(row) {
				return &rows.Error{Line: row.Line, Err: r.explain(r.widthError(row))}
			}
		}
		r.sender, r.receiver, r.time, r.line = row.Fields[l.Sender], row.Fields[l.Receiver], r.timeOf(row), row.Line
		switch {
		case isBlank(r.sender) || isBlank(r.receiver) || l.Missing != "" && (string(r.sender) == l.Missing || string(r.receiver) == l.Missing):
			if !row.Blank() || l.Separator == 0 {
				r.counts[blankEnds].add(row.Line)
			}
		case l.Header != nil && string(r.sender) == l.Header[l.Sender] && r.isHeader(row):
			r.counts[repeatedHeaders].add(row.Line)
		case l.Time == layout.None && l.Header != nil && string(r.sender) == l.Header[l.Receiver] && string(r.receiver) == l.Header[l.Sender]:
			return &rows.Error{Line: row.Line, Err: errSecondHeader}
		case r.splitReceivers && !r.split():
			r.counts[blankEnds].add(row.Line)
		default:
			return nil
		}
	}
}

// split makes the receiver the first name of its list, and reports whether it has
// one. Where the sender's name has a comma, as "Lovelace, Ada" does, commas split nothing.
func (r *rowFilter) split() bool {
	if r.receivers = splitList(r.receivers[:0], r.receiver, bytes.IndexByte(r.sender, ',') < 0); len(r.receivers) == 0 {
		return false
	}
	if r.receiver, r.pending = r.receivers[0], r.receivers[1:]; len(r.pending) > 0 {
		r.counts[splitLists].add(r.line)
		r.listed += len(r.receivers)
	}
	return true
}

var (
	errSecondHeader = errors.New("the row is another header, with other columns or another order; files that are joined must have the same columns")
	conflictMarker  = regexp.MustCompile(`^(<{7}|={7}|>{7}|\|{7})( |$)`)
)

// explain replaces the error about the row at hand if the row is no event at all.
func (r *rowFilter) explain(err error) error {
	switch {
	case len(r.row.Fields) > 0 && conflictMarker.Match(r.row.Fields[0]):
		return fmt.Errorf("the file has merge-conflict markers, such as %.40q; resolve the conflict", r.row.Fields[0])
	case r.layout.IsHeader(r.row):
		return errSecondHeader
	}
	return err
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

func (r *rowFilter) isHeader(row *rows.Row) bool {
	l := r.layout
	return string(r.receiver) == l.Header[l.Receiver] && (l.Time == layout.None || string(row.Fields[l.Time]) == l.Header[l.Time])
}

// isComment tells a comment from an event whose sender begins with # or %.
func (r *rowFilter) isComment(row *rows.Row) bool {
	if !r.fits(row) || r.layout.Time != layout.None && stamp.KindOf(r.timeOf(row)) == stamp.Unknown {
		return true
	}
	if layout.MayBeData(row, r.layout.Separator, r.layout.Header != nil) {
		r.counts[hashRows].add(row.Line)
		return false
	}
	r.counts[dataComments].add(row.Line)
	return true
}

// splitAtSpaces mends a row of numbers in which spaces stand for some of the tabs.
func (r *rowFilter) splitAtSpaces(row *rows.Row) bool {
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

func (r *rowFilter) widthError(row *rows.Row) error {
	separator := []byte{r.layout.Separator}
	if r.layout.Separator == rows.Colons {
		separator = []byte("::")
	}
	got := fmt.Sprintf("got %d: %.80q", len(row.Fields), bytes.Join(row.Fields, separator))
	if len(row.Fields) < r.layout.MinFields {
		return fmt.Errorf("a row needs %d fields, %s", r.layout.MinFields, got)
	}
	return fmt.Errorf("a row must have %d fields, %s; a value that holds the separator needs quotes", r.layout.MaxFields, got)
}
