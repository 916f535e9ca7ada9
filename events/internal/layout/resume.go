package layout

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/netpp/netpp/events/internal/rows"
)

// Save returns the layout as text, for [Load].
func (l *Layout) Save() string {
	text, _ := json.Marshal(l) // cannot fail: it holds only integers and strings
	return string(text)
}

// Load restores the layout of a stream of events that Save wrote.
func Load(text string) (*Layout, error) {
	l := &Layout{}
	if err := json.Unmarshal([]byte(text), l); err != nil {
		return nil, err
	}
	if min(l.Sender, l.Receiver, l.Time) < 0 || min(l.TimeOfDay, l.Weight) < None || l.MinFields > l.MaxFields ||
		max(l.Sender, l.Receiver, l.Time, l.TimeOfDay) >= l.MinFields || l.Header != nil && (len(l.Header) > l.MaxFields || len(l.Header) < l.MinFields) {
		return nil, errors.New("its columns are out of range")
	}
	return l, nil
}

// resume reads a stream that goes on from an earlier one. Unless it has a
// header of its own, its columns are where they were.
func resume(reader rows.Reader, request Request) (*Layout, error) {
	l := *request.Earlier
	l.Roles = request.roles()
	l.Notes = []string{l.summary() + ", as before"}
	_, _ = reader.Hold(1, 1) // an error recurs when its turn comes
	sample := reader.Preview(l.Splitter(), 1)
	first := slices.IndexFunc(sample, func(row rows.Row) bool { return row.Comment == nil })
	start := 1
	if namedTable(reader) != nil || first < 0 || len(sample[first].Fields) < l.MinFields || !isTime(sample[first].Fields[l.Time]) {
		fresh, err := detect(reader, request)
		switch {
		case errors.Is(err, ErrEmpty), namedTable(reader) != nil, err == nil && fresh.Header != nil:
			return fresh, err
		case err == nil && l.Header == nil: // a title
			start, l.Notes = fresh.Sample[0].Line, append(l.Notes, fresh.Notes[1:]...)
		}
	}
	reader.Begin(l.Splitter(), start)
	return &l, nil
}
