package layout

import (
	"bytes"
	"slices"

	"github.com/netpp/netpp/events/internal/rows"
)

// joinedDateAndTime makes one column of "date time" in a header between spaces,
// because the splitter has made one field of their values.
func joinedDateAndTime(l *Layout, _ *trial) error {
	if l.Header == nil || l.Separator != rows.Spaces || len(l.Sample[0].Fields) != l.MaxFields-1 {
		return nil
	}
	for c, field := range l.Sample[0].Fields {
		if bytes.ContainsAny(field, " \t") && isTime(field) && isTimeName(l.Header[c]) && isTimeName(l.Header[c+1]) {
			l.Header, l.MinFields, l.MaxFields = slices.Delete(l.Header, c+1, c+2), l.MinFields-1, l.MaxFields-1
			return nil
		}
	}
	return nil
}
