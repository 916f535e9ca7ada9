package rows

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/parquet-go/jsonlite"
)

// maxDepth is the deepest nesting of JSON, XML or Arrow types.
const maxDepth = 64

const jsonSpace = " \t\r\n"

// jsonScanner cuts a stream of JSON into records, for the library to parse one
// at a time. It counts lines, and never reads past the record that it gives.
type jsonScanner struct {
	in    *bufio.Reader
	line  int
	start int // the line on which the latest value began
	text  []byte

	inArray bool // the records are the items of an array, which is still open
	// numbered says that an array has a record on its first line, so that lines
	// may not tell records apart, and their numbers stand in for them.
	numbered bool
}

// peek skips white space, and returns the byte that follows without using it up.
func (s *jsonScanner) peek() (byte, error) {
	for {
		c, err := s.in.ReadByte()
		if err != nil {
			return 0, err
		}
		if c == '\n' {
			s.line++
		} else if strings.IndexByte(jsonSpace, c) < 0 {
			return c, s.in.UnreadByte()
		}
	}
}

// take uses up the next byte if it is c.
func (s *jsonScanner) take(c byte) bool {
	if next, err := s.peek(); err != nil || next != c {
		return false
	}
	_, _ = s.in.Discard(1) // cannot fail: the byte is buffered
	return true
}

// ready reports whether the end of a further line has come.
func (s *jsonScanner) ready() bool {
	buffered, _ := s.in.Peek(s.in.Buffered()) // cannot fail
	return bytes.IndexByte(bytes.TrimLeft(buffered, jsonSpace+","), '\n') >= 0
}

// record returns the next record, or io.EOF.
func (s *jsonScanner) record() (*jsonlite.Value, error) {
	for s.text = s.text[:0]; ; {
		switch {
		case s.inArray && s.take(']'):
			s.inArray = false
		case s.inArray && !s.take(','):
			if _, err := s.peek(); err != nil {
				return nil, cmp.Or(failure(err), Errorf(s.line, "the JSON is cut short: its array is never closed"))
			}
			return nil, Errorf(s.line, "the JSON is not valid: a comma or ] must follow a record")
		case !s.inArray && s.take('['):
			opened := s.line
			c, _ := s.peek() // an error recurs
			if s.inArray = c == '{' || c == '[' || c == ']'; c == ']' {
				continue
			}
			if s.numbered = s.numbered || s.inArray && s.line == opened; !s.inArray {
				s.text = append(s.text, '[') // the array is itself a record
			}
			fallthrough
		default:
			value, err := s.value(MaxLine)
			if s.inArray && errors.Is(err, io.EOF) {
				err = Errorf(s.line, "the JSON is cut short: its array is never closed")
			}
			return value, err
		}
	}
}

// value reads and parses an object or an array, which s.text may have begun.
func (s *jsonScanner) value(limit int) (*jsonlite.Value, error) {
	c, err := s.peek()
	depth := len(s.text)
	if s.start = s.line; depth == 0 && err != nil {
		return nil, err
	} else if depth == 0 && c != '{' && c != '[' {
		rest, _ := s.in.Peek(s.in.Buffered()) // cannot fail
		return nil, Errorf(s.line, "a JSON record must be an object or an array, got %.40q", rest)
	}
	for quoted, escaped, done := false, false, false; !done; {
		c, err := s.in.ReadByte()
		if err != nil {
			return nil, cmp.Or(failure(err), Errorf(s.start, "the JSON is cut short: the record that begins here is never closed"))
		}
		switch s.text = append(s.text, c); {
		case c == '\n' && quoted:
			return nil, Errorf(s.line, "the JSON is not valid: a string is not closed on its line")
		case c == '\n':
			s.line++
		case quoted:
			quoted, escaped = escaped || c != '"', !escaped && c == '\\'
		case c == '"':
			quoted = true
		case c == '{' || c == '[':
			if depth++; depth > maxDepth {
				return nil, Errorf(s.line, "the JSON is nested deeper than the limit of %d", maxDepth)
			}
		case c == '}' || c == ']':
			depth--
			done = depth == 0
		case c == 'N' || c == 'y':
			s.text = nullForNonFinite(s.text)
		}
		if len(s.text) > limit {
			return nil, Errorf(s.start, "the JSON value that begins here is not closed within the limit of %d bytes; a large table should be JSON Lines or an array of records", limit)
		}
	}
	value, err := jsonlite.Parse(string(s.text))
	if err != nil {
		return nil, s.syntaxError(err)
	}
	return value, nil
}

// nullForNonFinite replaces a final NaN or Infinity, which Python writes though JSON lacks them.
func nullForNonFinite(text []byte) []byte {
	for _, word := range []string{"NaN", "-Infinity", "Infinity"} {
		if before, found := bytes.CutSuffix(text, []byte(word)); found {
			return append(before, "null"...)
		}
	}
	return text
}

// syntaxError asks the standard library, which unlike the faster parser says where the fault is.
func (s *jsonScanner) syntaxError(err error) error {
	line := s.start
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(s.text, new(json.RawMessage))); ok {
		line, err = line+bytes.Count(s.text[:max(0, syntax.Offset-1)], []byte("\n")), syntax
	}
	return Errorf(line, "the JSON is not valid: %.200s", err.Error())
}
