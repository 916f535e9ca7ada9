package layout

import (
	"bytes"
	"slices"

	"github.com/netpp/netpp/events/internal/rows"
)

// commentedHeader finds column names in a comment, such as "# src dst time".
func commentedHeader(l *Layout, t *trial) error {
	for _, comment := range slices.Backward(l.comments) {
		for _, separator := range []byte{t.separator, '\t', ',', rows.Spaces} {
			splitter := rows.Splitter{Separator: separator}
			fields, err := splitter.Split(nil, bytes.TrimLeft(comment.Comment, "#% \t"))
			if l.Header == nil && err == nil && len(fields) == t.width && t.mayBeHeader(rows.Row{Fields: fields}, false) {
				l.Header = names(fields)
			}
		}
	}
	return nil
}
