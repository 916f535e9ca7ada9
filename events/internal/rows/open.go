// Package rows turns a file's bytes into rows of fields. It undoes compression
// and character encodings, splits text, and reads Parquet and Arrow. It knows
// nothing of what the columns mean.
package rows

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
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

// Reader gives rows, and then io.EOF. A row is valid until the next call.
type Reader interface {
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

// magic returns the first bytes. It asks for no more than the shortest event takes.
func magic(r *bufio.Reader) (string, error) {
	head, err := r.Peek(len("1 2 3\n"))
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(head), err
}

// Unzip returns the content of r, which may be compressed with gzip or bzip2.
func Unzip(r io.Reader) (*bufio.Reader, error) {
	raw := bufio.NewReaderSize(r, 1<<16)
	head, err := magic(raw)
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(head, "\x1f\x8b"):
		if r, err = gzip.NewReader(raw); err != nil {
			return nil, damagedZip(err)
		}
	case strings.HasPrefix(head, "BZh") && strings.HasSuffix(head, "1A"):
		r = bzip2.NewReader(raw)
	default:
		return raw, nil
	}
	return bufio.NewReaderSize(unzipper{r}, 1<<16), nil
}

type unzipper struct{ io.Reader }

func (u unzipper) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedZip(err)
	}
	return n, err
}

func damagedZip(err error) error {
	return fmt.Errorf("the compressed file is damaged or cut short: %w", err)
}

var refused = map[string]string{
	"PK\x03\x04":       "a zip archive or a workbook; unpack it or save it as CSV",
	"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
	"\xfd7zXZ":         "compressed with xz; unpack it, or use gzip",
	"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
	"\x1f\x8b":         "compressed twice; unpack it once",
}

// marks lists the byte-order marks, the longer before their prefixes.
var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", nil},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Encoding finds a character set by name. It is nil for "" and for UTF-8.
func Encoding(name string) (encoding.Encoding, error) {
	found, err := htmlindex.Get(name)
	if err != nil {
		found, _ = ianaindex.IANA.Encoding(name)
	}
	switch {
	case name == "" || found == unicode.UTF8:
		return nil, nil
	case found == nil || found == encoding.Replacement:
		return nil, fmt.Errorf("--encoding must name a character set such as utf-8, utf-16le, windows-1252 or shift_jis, got %q", name)
	}
	return found, nil
}

// Open returns a *Text or a *Table, as the content shows. A byte-order mark
// overrides the given encoding.
func Open(r io.Reader, charset encoding.Encoding) (Reader, error) {
	in, err := Unzip(r)
	if err != nil {
		return nil, err
	}
	head, err := magic(in)
	if err != nil {
		return nil, err
	}
	for prefix, what := range refused {
		if strings.HasPrefix(head, prefix) {
			return nil, errors.New("the file is " + what)
		}
	}
	if open := tableFormat(head); open != nil {
		return newTable(in, open)
	}
	if charset == nil && len(head) >= 4 { // UTF-16 without a mark
		switch {
		case head[0] != 0 && head[1] == 0 && head[3] == 0:
			charset = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
		case head[1] != 0 && head[0] == 0 && head[2] == 0:
			charset = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		}
	}
	for _, m := range marks {
		if strings.HasPrefix(head, m.mark) {
			charset = m.encoding
			_, _ = in.Discard(len(m.mark)) // cannot fail: the bytes are buffered
			break
		}
	}
	if charset != nil {
		return newText(charset.NewDecoder().Reader(in)), nil
	}
	return newText(in), nil
}

// Western decodes the bytes of a field that are not UTF-8 as Windows-1252. It reports
// whether the result is plausible: a word in Latin letters with a few accents.
func Western(field []byte) (string, bool) {
	var text strings.Builder
	latin, run, longest := false, 0, 0
	for len(field) > 0 {
		r, size := utf8.DecodeRune(field)
		if r == utf8.RuneError {
			r = charmap.Windows1252.DecodeByte(field[0])
		}
		if run++; r < utf8.RuneSelf {
			latin, run = latin || 'a' <= r|0x20 && r|0x20 <= 'z', 0
		}
		longest, field = max(longest, run), field[size:]
		text.WriteRune(r)
	}
	return text.String(), latin && longest <= 2 && !strings.ContainsRune(text.String(), utf8.RuneError)
}
