package rows

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// MaxLine is the most bytes in a row, with its line end.
const MaxLine = 1 << 20

// maxHeld bounds the bytes that Hold keeps.
const maxHeld = 4 * MaxLine

// Text reads delimited text. Its first lines can be held and previewed under
// several separators before one is chosen.
type Text struct {
	Splitter
	in  *bufio.Reader
	err error // what ended the input

	held      [][]byte
	heldBytes int
	heldRows  int // lines that are neither empty nor comments

	line   int // the number of lines given out
	row    Row
	joined []byte
}

// newlines turns CR and CRLF into LF, without waiting for what follows a CR.
type newlines struct {
	in      io.Reader
	afterCR bool
}

func (n *newlines) Read(p []byte) (int, error) {
	size, err := n.in.Read(p[:min(len(p), 1<<16)]) // a piece that stays in the cache
	if !n.afterCR && bytes.IndexByte(p[:size], '\r') < 0 {
		return size, err
	}
	kept := 0
	for _, c := range p[:size] {
		skip := c == '\n' && n.afterCR
		if n.afterCR = c == '\r'; n.afterCR {
			c = '\n'
		}
		if !skip {
			p[kept] = c
			kept++
		}
	}
	return kept, err
}

// read takes a line from the input. A line that a failure cut short is not given.
func (t *Text) read(number int) ([]byte, bool) {
	if t.err != nil {
		return nil, false
	}
	line, err := t.in.ReadSlice('\n')
	switch {
	case err == nil:
		return line[:len(line)-1], true
	case errors.Is(err, bufio.ErrBufferFull):
		err = Errorf(number, "the line is longer than the limit of %d bytes", MaxLine)
	}
	t.err = err
	return line, len(line) > 0 && errors.Is(err, io.EOF)
}

func (t *Text) nextLine() (line []byte, ok bool) {
	if t.line++; t.line <= len(t.held) {
		return t.held[t.line-1], true
	}
	return t.read(t.line)
}

func isComment(line []byte) bool { return len(line) > 0 && (line[0] == '#' || line[0] == '%') }

// Hold implements [Reader]. It counts the lines that are neither empty nor comments.
func (t *Text) Hold(least, most int) (int, error) {
	for t.heldBytes < maxHeld && (t.heldRows < least || t.heldRows < most && t.ready()) {
		line, ok := t.read(len(t.held) + 1)
		if !ok {
			break
		}
		t.held, t.heldBytes = append(t.held, bytes.Clone(line)), t.heldBytes+len(line)+len("\n")
		if line = trim(line); len(line) > 0 && !isComment(line) {
			t.heldRows++
		}
	}
	if t.heldBytes >= maxHeld {
		return t.heldRows, io.EOF
	}
	return t.heldRows, t.err
}

func (t *Text) ready() bool {
	buffered, _ := t.in.Peek(t.in.Buffered()) // cannot fail
	return bytes.IndexByte(buffered, '\n') >= 0
}

// Preview splits the held lines, until it has `most` rows that are not
// comments. It leaves out blank rows, and gives no fields for one it cannot split.
func (t *Text) Preview(splitter Splitter, most int) []Row {
	trial := Text{Splitter: splitter, held: t.held, err: io.EOF}
	var sample []Row
	for most > 0 && trial.line < len(t.held) {
		line := trial.line + 1
		row, err := trial.Next()
		if err != nil {
			row, trial.line = &Row{Line: line}, line
		} else if row.Blank() {
			continue
		}
		if sample = append(sample, row.clone()); row.Comment == nil {
			most--
		}
	}
	return sample
}

// Line returns a held line, counted from 1.
func (t *Text) Line(number int) []byte { return t.held[number-1] }

// SkipTo makes a held line the next to be read.
func (t *Text) SkipTo(number int) { t.line = number - 1 }

// Next implements [Reader].
func (t *Text) Next() (*Row, error) {
	line, ok := t.nextLine()
	if !ok {
		return nil, t.err
	}
	row := &t.row
	row.Line, row.Comment = t.line, nil
	if len(line) > 0 && line[0] == 0xef { // files joined end to end keep their marks
		line = bytes.TrimPrefix(line, []byte("\ufeff"))
	}
	var err error
	row.Fields, err = t.Split(row.Fields[:0], line)
	if len(line) > 0 && line[0] <= '%' && isComment(trim(line)) {
		row.Comment = trim(line)
		return row, nil
	}
	if err != nil {
		err = t.join(line, err)
	}
	return row, err
}

// join adds lines to a row for as long as it ends inside quotes.
func (t *Text) join(line []byte, err error) error {
	t.joined = append(t.joined[:0], line...)
	for errors.Is(err, errOpenQuote) && len(t.joined) < MaxLine {
		more, ok := t.nextLine()
		if !ok {
			if failure(t.err) != nil {
				return t.err
			}
			break
		}
		t.joined = append(append(t.joined, '\n'), more...)
		if bytes.Count(more, []byte(`"`)) > 2*bytes.Count(more, []byte(`""`)) {
			t.row.Fields, err = t.Split(t.row.Fields[:0], t.joined)
		}
	}
	if err != nil {
		return &Error{t.row.Line, err}
	}
	return nil
}
