package rows

import (
	"errors"
	"fmt"
	"io"
)

// Table reads a container with named columns, and gives each value as text. A
// row's Line is its number.
type Table struct {
	Names []string
	// Wanted says which columns to read; the others come blank. Nil means all.
	Wanted []bool
	Held   []Row // the rows that Hold has read and Next has not given

	records records
	count   int // of the rows, if the file states it: a library can take a damaged page for the end
	row     Row
	err     error // what ended the input
}

// records is what each container of named columns provides.
type records interface {
	// next sets the wanted fields to the text of the next record's values, or returns io.EOF.
	next(fields [][]byte, wanted []bool) error
	// ready reports whether next would not have to wait for input.
	ready() bool
}

// Hold implements [Reader].
func (t *Table) Hold(least, most int) (int, error) {
	for len(t.Held) < least || len(t.Held) < most && t.records.ready() {
		if err := t.read(); err != nil {
			return len(t.Held), err
		}
		t.Held = append(t.Held, t.row.clone())
	}
	return len(t.Held), nil
}

// Next implements [Reader].
func (t *Table) Next() (row *Row, err error) {
	if len(t.Held) == 0 {
		return &t.row, t.read()
	}
	row, t.Held = &t.Held[0], t.Held[1:]
	return row, nil
}

func (t *Table) read() (err error) {
	if t.err != nil {
		return t.err
	}
	defer func() { t.err = err }()
	defer recoverDamage(&err)
	t.row.Line++
	if err = t.records.next(t.row.Fields, t.Wanted); errors.Is(err, io.EOF) && t.row.Line <= t.count {
		return fmt.Errorf("%d rows are missing", t.count-t.row.Line+1)
	}
	return err
}

// recoverDamage words an error of the Arrow library, which also panics on damaged files.
func recoverDamage(err *error) {
	cause := recover()
	if cause == nil && *err != nil && *err != io.EOF { //nolint:errorlint // a wrapped EOF is a file cut short
		cause = *err
	}
	if cause != nil {
		*err = fmt.Errorf("the Parquet or Arrow file is damaged or of an unsupported kind: %v", cause)
	}
}
