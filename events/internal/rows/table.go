package rows

import (
	"bytes"
	"io"
	"slices"
)

// Table reads a container whose rows come already cut into values, and gives
// each value as text. All its rows have the same number of fields.
type Table struct {
	// Names holds the names of the columns. It is nil where a header, if there
	// is one, is a row like the others. In JSON it grows while rows are held.
	Names []string
	// Wanted says which columns to decode; the others come blank. Nil means all.
	// Once a row has been read, it may only be narrowed.
	Wanted []bool
	// Durations holds the names of the columns that are lengths of time. They come in seconds.
	Durations map[string]bool

	records records
	err     error // what ended them
	row     Row

	held      []Row
	heldBytes int
}

// records is what each such container provides.
type records interface {
	// next puts the next record in the table's row, or returns io.EOF. The row
	// comes blank, and with the line after that of the last.
	next(t *Table) error
	// ready reports whether next would not have to wait for input.
	ready() bool
}

func (t *Table) wants(c int) bool { return t.Wanted == nil || c < len(t.Wanted) && t.Wanted[c] }

// field returns a field of the row at hand, which it widens as needed.
func (t *Table) field(c int) *[]byte {
	t.row.widen(c + 1)
	return &t.row.Fields[c]
}

func (r *Row) widen(width int) {
	for len(r.Fields) < width {
		r.Fields = append(r.Fields, nil)
	}
}

func (t *Table) read() error {
	if t.err == nil {
		for c := range t.row.Fields {
			t.row.Fields[c] = t.row.Fields[c][:0]
		}
		t.row.Line++
		t.err = t.records.next(t)
		t.row.widen(len(t.Names))
	}
	return t.err
}

// Hold implements [Reader].
func (t *Table) Hold(least, most int) (int, error) {
	const fieldBytes = 24 // of a slice
	for t.heldBytes < maxHeld && (len(t.held) < least || len(t.held) < most && t.records.ready()) && t.read() == nil {
		t.held = append(t.held, t.row.clone())
		for _, field := range t.row.Fields {
			t.heldBytes += fieldBytes + len(field)
		}
	}
	if t.heldBytes >= maxHeld {
		return len(t.held), io.EOF
	}
	return len(t.held), t.err
}

// Preview implements [Reader]. A table needs no splitter.
func (t *Table) Preview(_ Splitter, most int) []Row {
	for i := range t.held {
		t.held[i].widen(len(t.row.Fields))
	}
	return t.held[:min(most, len(t.held))]
}

// Line implements [Reader].
func (t *Table) Line(number int) []byte {
	row := t.held[slices.IndexFunc(t.held, func(row Row) bool { return row.Line >= number })]
	return bytes.Join(row.Fields[:row.Filled()], []byte(","))
}

// Begin implements [Reader].
func (t *Table) Begin(_ Splitter, line int) {
	t.held = slices.DeleteFunc(slices.Clone(t.held), func(row Row) bool { return row.Line < line })
}

// Next implements [Reader].
func (t *Table) Next() (row *Row, err error) {
	if len(t.held) == 0 {
		return &t.row, t.read()
	}
	row, t.held = &t.held[0], t.held[1:]
	return row, nil
}

// Locate says where a row is, if its Line alone does not.
func (t *Table) Locate(line int) string {
	if records, ok := t.records.(interface{ locate(int) string }); ok {
		return records.locate(line)
	}
	return ""
}
