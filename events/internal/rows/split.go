package rows

import (
	"bytes"
	"errors"
	"slices"

	"github.com/netpp/netpp/events/internal/stamp"
)

// Spaces is the separator that stands for any run of spaces and tabs.
const Spaces = ' '

// Colons is the separator that stands for "::".
const Colons = ':'

// Splitter cuts lines into fields, with quotes as in RFC 4180. Unlike
// encoding/csv it allocates nothing, knows runs of spaces, and trims spaces
// outside quotes only.
type Splitter struct {
	Separator byte
	// Literal says that a quote is a character like any other.
	Literal   bool
	unescaped []byte
}

var (
	errOpenQuote  = errors.New("a quote opens a field but never closes it")
	errAfterQuote = errors.New("text follows the quote that closes a field; a quote inside quotes must be doubled")
)

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

func trim(field []byte) []byte {
	for len(field) > 0 && isSpace(field[0]) {
		field = field[1:]
	}
	for len(field) > 0 && isSpace(field[len(field)-1]) {
		field = field[:len(field)-1]
	}
	return field
}

// Split appends the fields of a line to fields. They are valid until the next call.
func (s *Splitter) Split(fields [][]byte, line []byte) ([][]byte, error) {
	s.unescaped = s.unescaped[:0]
	switch {
	case s.Separator == Spaces:
		if plain, ok := splitPlain(fields, line); ok {
			return plain, nil
		}
		return s.splitSpaces(fields, line)
	case s.Separator == Colons:
		return splitLiterally(fields, line, []byte("::")), nil
	case s.Literal:
		return splitLiterally(fields, line, []byte{s.Separator}), nil
	}
	// Most lines have no quote, and no space at the end of a field.
	start, separator := 0, s.Separator
	for i, c := range line {
		if c == separator {
			fields, start = append(fields, line[start:i]), i+1
		} else if c <= '"' && (c != ' ' || i == start || i+1 == len(line) || line[i+1] == separator) {
			return s.splitQuoted(fields, line[start:])
		}
	}
	return append(fields, line[start:]), nil
}

// splitQuoted also trims the spaces around fields.
func (s *Splitter) splitQuoted(fields [][]byte, line []byte) ([][]byte, error) {
	separator := s.Separator
	for i := 0; i <= len(line); i++ {
		for i < len(line) && line[i] == ' ' {
			i++
		}
		start := i
		if i < len(line) && line[i] == '"' {
			field, width, err := s.unquote(line[i:])
			if err != nil {
				return fields, err
			}
			for i += width; i < len(line) && line[i] != separator; i++ {
				if !isSpace(line[i]) {
					return fields, errAfterQuote
				}
			}
			fields = append(fields, field)
			continue
		}
		for i < len(line) && line[i] != separator {
			i++
		}
		fields = append(fields, trim(line[start:i]))
	}
	return fields, nil
}

func splitLiterally(fields [][]byte, line, separator []byte) [][]byte {
	for more := true; more; {
		var field []byte
		field, line, more = bytes.Cut(line, separator)
		fields = append(fields, trim(field))
	}
	return fields
}

// splitPlain is splitSpaces for the usual line, which has no quote and no time of day.
func splitPlain(fields [][]byte, line []byte) ([][]byte, bool) {
	start := 0
	for i, c := range line {
		if c > '"' && c != ':' {
			continue
		}
		if !isSpace(c) {
			return nil, false
		}
		if i > start {
			fields = append(fields, line[start:i])
		}
		start = i + 1
	}
	if start < len(line) {
		fields = append(fields, line[start:])
	}
	return fields, true
}

// splitSpaces keeps a date and its time of day together as one field.
func (s *Splitter) splitSpaces(fields [][]byte, line []byte) ([][]byte, error) {
	previous, clock := -1, -1 // where the last unquoted field starts, and its time of day
	for i := 0; i < len(line); i++ {
		if isSpace(line[i]) {
			continue
		}
		start := i
		if line[i] == '"' {
			field, width, err := s.unquote(line[i:])
			if i += width; err == nil && i < len(line) && !isSpace(line[i]) {
				err = errAfterQuote
			}
			if err != nil {
				return fields, err
			}
			fields, previous, clock = append(fields, field), -1, -1
			continue
		}
		for i < len(line) && !isSpace(line[i]) {
			i++
		}
		field := line[start:i]
		switch {
		case clock >= 0 && endsClock(field, line[clock:i]):
		case len(field) > 3 && (field[1] == ':' || field[2] == ':') && previous >= 0 && stamp.KindOf(line[previous:i]) >= stamp.LocalDate:
			clock = start
		default:
			fields, previous, clock = append(fields, field), start, -1
			continue
		}
		fields[len(fields)-1] = line[previous:i]
	}
	return fields, nil
}

// endsClock reports whether a word is the AM, PM or zone of the time of day that it ends.
func endsClock(word, clock []byte) bool {
	if word[0] == '+' || word[0] == '-' {
		return len(word) >= len("+0100") && stamp.IsClock(clock)
	}
	return slices.ContainsFunc([]string{"AM", "PM", "UTC", "GMT"}, func(known string) bool { return bytes.EqualFold(word, []byte(known)) })
}

// unquote reads the quoted field at the front of text, and returns its width too.
func (s *Splitter) unquote(text []byte) (field []byte, width int, err error) {
	start := len(s.unescaped)
	for i := 1; ; {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return nil, 0, errOpenQuote
		}
		s.unescaped = append(s.unescaped, text[i:i+n]...)
		if i += n + 1; i == len(text) || text[i] != '"' {
			return s.unescaped[start:], i, nil
		}
		s.unescaped = append(s.unescaped, '"')
		i++
	}
}
