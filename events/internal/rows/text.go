package rows

import (
	"bytes"
	"errors"
	"io"
)

// maxHeld bounds the bytes that Hold keeps.
const maxHeld = 4 * MaxLine

// Text reads delimited text. Its first lines can be held and previewed under
// several separators before one is chosen.
type Text struct {
	Splitter
	lines     *Lines
	nextBlock func() ([]byte, error)
	block     []byte // the lines of the latest block that are still to be read
	err       error  // what ended the input

	held      [][]byte
	heldBytes int
	heldRows  int // lines that are neither empty nor comments

	line   int // the number of lines given out
	row    Row
	joined []byte
}

func newText(in io.Reader) *Text {
	t := &Text{lines: &Lines{in: in}}
	var buffer []byte
	t.nextBlock = func() (_ []byte, err error) {
		buffer, err = t.lines.Next(buffer, 1)
		return buffer, err
	}
	return t
}

// read takes a line from the input.
func (t *Text) read(number int) ([]byte, bool) {
	if len(t.block) == 0 && t.err == nil {
		if t.block, t.err = t.nextBlock(); errors.Is(t.err, errLongLine) {
			t.err = &Error{number, t.err}
		}
	}
	end := bytes.IndexByte(t.block, '\n')
	if end < 0 {
		return nil, false
	}
	line := t.block[:end]
	t.block = t.block[end+1:]
	return line, true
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
	for t.heldBytes < maxHeld && (t.heldRows < least || t.heldRows < most && len(t.block) > 0) {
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

// Preview implements [Reader]. Comments do not count towards `most`.
// It leaves out blank rows, and gives no fields for one it cannot split.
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

// Line implements [Reader].
func (t *Text) Line(number int) []byte { return t.held[number-1] }

// Begin implements [Reader].
func (t *Text) Begin(splitter Splitter, line int) { t.Splitter, t.line = splitter, line-1 }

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
