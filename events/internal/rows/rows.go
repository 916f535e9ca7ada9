// Package rows turns a file's bytes into rows of fields. It undoes compression,
// archives and character encodings, and reads what they hold: delimited [Text],
// or a [Table] of Parquet, Arrow, JSON or xlsx. It knows nothing of what the
// columns mean.
package rows

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
)

// Row is a line of text, or several if a quoted field spans them, or a row of a table.
type Row struct {
	Fields [][]byte
	Line   int // from 1
	// Comment is the text of a line that begins with # or %, and otherwise nil.
	Comment []byte
}

// Blank reports whether the row has no content.
func (r *Row) Blank() bool { return r.Comment == nil && r.Filled() == 0 }

// Filled returns the number of fields up to the last one that is not blank.
func (r *Row) Filled() int {
	n := len(r.Fields)
	for n > 0 && len(r.Fields[n-1]) == 0 {
		n--
	}
	return n
}

func (r *Row) clone() Row {
	c := Row{Fields: make([][]byte, len(r.Fields)), Line: r.Line, Comment: bytes.Clone(r.Comment)}
	all := bytes.Join(r.Fields, nil)
	for i, field := range r.Fields {
		c.Fields[i], all = all[:len(field):len(field)], all[len(field):]
	}
	return c
}

// Reader gives the rows of a container. It is a *Text or a *Table.
type Reader interface {
	// Hold reads ahead until it has `least` rows, and then up to `most` for as
	// long as that takes no waiting. It returns how many it has, and the error
	// that keeps it from holding more, which is io.EOF unless the input is bad.
	Hold(least, most int) (int, error)
	// Preview returns up to `most` of the held rows, without using them up.
	Preview(splitter Splitter, most int) []Row
	// Line returns the text of a held row, by its line.
	Line(number int) []byte
	// Begin fixes how text is split, and makes the held row at a line the next to be read.
	Begin(splitter Splitter, line int)
	// Next gives the held rows and then the others. A row is valid until the next call.
	Next() (*Row, error)
}

// Error is a fault at a line.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an Error.
func Errorf(line int, format string, args ...any) error {
	return &Error{line, fmt.Errorf(format, args...)}
}

// explained marks an error that is already in the user's words, so that the
// containers around or inside its cause do not call it damage.
type explained struct{ error }

func isExplained(err error) bool {
	_, worded := errors.AsType[explained](err)
	_, system := errors.AsType[*fs.PathError](err)
	return worded || system
}

// damaged words the error, or the panic, of the library that reads a format.
func damaged(format string, cause any) error {
	if err, ok := cause.(error); ok && isExplained(err) {
		return err
	}
	if _, ok := cause.(runtime.Error); ok {
		cause = "a length or an offset in it is out of range"
	}
	return explained{fmt.Errorf("the %s file is damaged or cut short: %v", format, cause)}
}

// blameDamage is deferred by functions that call such a library.
func blameDamage(format string, err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(format, cause)
	} else if *err != nil && *err != io.EOF { //nolint:errorlint // a wrapped EOF is a file cut short
		*err = damaged(format, *err)
	}
}
