package stamp

import (
	"bytes"
	"errors"
	"fmt"
)

// Kind is the sort of value that a time column holds.
type Kind uint8

// A column holds one kind of time throughout.
const (
	Unknown   Kind = iota
	Number         // any plain number
	LocalDate      // a date with no zone, read as UTC
	ZonedDate      // a date with a zone
)

func (k Kind) String() string {
	return [...]string{"no time", "a number", "a date with no time zone", "a date with a time zone"}[k]
}

// Ambiguous is the error for a value with two readings. A later value of the
// same column may settle it, and then it can be parsed again.
type Ambiguous string

func (a Ambiguous) Error() string { return string(a) }

var errNoTime = errors.New("is neither a number nor a date")

// Parser reads the times of one column. Its fields hold what it has been told
// or has learnt; the zero value knows nothing.
type Parser struct {
	Kind Kind
	// DecimalMark is the decimal mark, '.' or ','.
	DecimalMark byte
	// PointMayGroup says that "1.234" may be a thousand, as in files with semicolons.
	PointMayGroup bool
	// Excluded holds the orders of day, month and year that are ruled out.
	Excluded Orders
	// Compact says that 20240131 and 20240131235959 are dates.
	Compact bool
	// Offset is the zone of the first date that had one, in seconds east of UTC.
	Offset    int
	HasOffset bool
}

// Parse reads one time. Its error names the value.
func (p *Parser) Parse(text []byte) (Stamp, error) {
	if p.Kind == Number {
		if s, point, ok := plain(text); ok && (!point || p.DecimalMark == '.') {
			return s, nil
		}
	}
	s, kind, err := p.Any(text)
	switch {
	case err != nil:
		return s, err
	case p.Kind != Unknown && kind != p.Kind:
		return s, fmt.Errorf("time %.60q is %v, but an earlier one is %v", text, kind, p.Kind)
	}
	p.Kind = kind
	return s, nil
}

// Any reads a time of whatever kind.
func (p *Parser) Any(text []byte) (Stamp, Kind, error) {
	s, kind, err := p.read(bytes.TrimSpace(text))
	if err != nil {
		err = fmt.Errorf("time %.60q %w", text, err)
	}
	return s, kind, err
}

func (p *Parser) read(text []byte) (Stamp, Kind, error) {
	if len(text) == 0 {
		return Stamp{}, Unknown, errors.New("is blank")
	}
	var d date
	if found := p.Compact && d.scanCompact(text) || d.scan(text); !found {
		if IsClock(text) {
			return Stamp{}, Unknown, errors.New("is a time of day with no date")
		}
		if s, ok := duration(text); ok {
			return s, Number, nil
		}
		if p.Compact {
			return Stamp{}, Unknown, errors.New("is not a date like 20240131; if the times are numbers, pass --decimal point")
		}
		s, err := p.number(text)
		return s, Number, err
	}
	s, err := p.resolve(&d)
	if d.zoned {
		if !p.HasOffset {
			p.Offset, p.HasOffset = d.offset, true
		}
		return s, ZonedDate, err
	}
	return s, LocalDate, err
}

// Guess reads a value on its own, to tell what a column holds. The stamp of an
// ambiguous value is zero.
func Guess(text []byte) (Stamp, Kind) {
	s, kind, err := new(Parser).read(text)
	if _, ambiguous := errors.AsType[Ambiguous](err); err != nil && !ambiguous {
		return Stamp{}, Unknown
	}
	return s, kind
}

// KindOf returns the kind of time that a value is on its own.
func KindOf(text []byte) Kind {
	_, kind := Guess(text)
	return kind
}

// IsCompact reports whether text is a valid date like 20240131, 202401312359
// or 20240131235959.
func IsCompact(text []byte) bool {
	_, kind, err := (&Parser{Compact: true}).read(text)
	_, _, digits := plain(text)
	return err == nil && kind == LocalDate && digits
}
