package stamp

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"net/netip"
	"regexp"
	"strings"
)

// Largest bounds the size of a time, far below where arithmetic overflows.
const Largest = 1e30

// plain reads the usual case: a few digits, with at most one point among them.
func plain(text []byte) (s Stamp, point, ok bool) {
	value, count := appendDigits(0, text)
	const exactDigits = 15 // in a float64
	if count == len(text) && count > 0 && count <= exactDigits {
		return Stamp{Hi: float64(int64(value))}, false, true
	}
	places := 0
	if point = count < len(text) && text[count] == '.'; point {
		value, places = appendDigits(value, text[count+1:])
		count += places
		text = text[1:]
	}
	if count != len(text) || count == 0 || count > maxDigits {
		return Stamp{}, false, false
	}
	return decimal(value, places), point, true
}

// appendDigits continues a number with the digits at the front of text, and counts them.
func appendDigits(value uint64, text []byte) (uint64, int) {
	for i, c := range text {
		if c-'0' > 9 {
			return value, i
		}
		value = value*10 + uint64(c-'0')
	}
	return value, len(text)
}

// numberFormat is a way to write numbers, by its decimal mark.
type numberFormat struct {
	mark    byte
	pattern *regexp.Regexp
	clean   *strings.Replacer
}

func newNumberFormat(mark, group string) numberFormat {
	// A plain space never groups digits: "12 345" may be two columns.
	grouped := `[1-9]\d{0,2}(?:[` + group + `'’\x{a0}\x{202f}]\d{3})+`
	return numberFormat{
		mark[0],
		regexp.MustCompile(`^[-+−]?(?:(?:\d+|` + grouped + `)(?:[` + mark + `]\d*)?|[` + mark + `]\d+)(?:[eE][-+]?\d{1,3})?$`),
		strings.NewReplacer(mark, ".", group, "", "'", "", "’", "", "\u00a0", "", "\u202f", "", "−", "-"),
	}
}

var withPoint, withComma = newNumberFormat(".", ","), newNumberFormat(",", ".")

func (p *Parser) number(text []byte) (Stamp, error) {
	if s, ok := p.simple(text); ok {
		return s, nil
	}
	const longest = 400 // more than any float64 needs
	if len(text) > longest {
		return Stamp{}, errNoTime
	}
	if p.DecimalMark != ',' && isAddress(text) {
		return Stamp{}, errors.New("is an IP address; if it is a number with thousands marks, pass --decimal comma")
	}
	point, comma := withPoint.pattern.Match(text), withComma.pattern.Match(text)
	chosen := withPoint
	switch marked := strings.ContainsAny(string(text), ".,"); {
	case !point && !comma:
		return Stamp{}, errNoTime
	case !marked:
	case p.DecimalMark == '.' && !point, p.DecimalMark == ',' && !comma:
		return Stamp{}, fmt.Errorf("does not fit the decimal mark %q of the other times; --decimal point or comma sets it", p.DecimalMark)
	case p.DecimalMark == 0 && point && comma && (p.PointMayGroup || strings.Contains(string(text), ",")):
		return Stamp{}, Ambiguous("may have a decimal mark or a thousands mark; pass --decimal point or --decimal comma")
	case p.DecimalMark == ',' || !point:
		chosen, p.DecimalMark = withComma, withComma.mark
	default:
		p.DecimalMark = withPoint.mark
	}
	exact, ok := new(big.Rat).SetString(chosen.clean.Replace(string(text)))
	if !ok {
		return Stamp{}, errNoTime
	}
	if size, _ := exact.Float64(); math.Abs(size) > Largest {
		return Stamp{}, errors.New("is too large: a time must be within 10^30 of 0")
	}
	return fromRat(exact), nil
}

func isAddress(text []byte) bool {
	if bytes.Count(text, []byte(".")) != 3 {
		return false
	}
	_, err := netip.ParseAddr(string(text))
	return err == nil
}

// simple reads a number that needs no pattern: an optional minus, digits and a
// mark that is either known to be decimal or cannot be anything else.
func (p *Parser) simple(text []byte) (Stamp, bool) {
	negative := text[0] == '-'
	if negative {
		text = text[1:]
	}
	var buffer [maxDigits + 1]byte
	if len(text) > len(buffer) {
		return Stamp{}, false
	}
	pointed, mark := buffer[:copy(buffer[:], text)], p.DecimalMark
	for i, c := range pointed {
		if c != '.' && c != ',' {
			continue
		}
		if mark == 0 && (len(text)-i != len(",000") || c == '.' && !p.PointMayGroup) {
			mark = c
		}
		if c != mark {
			return Stamp{}, false
		}
		pointed[i] = '.'
	}
	s, _, ok := plain(pointed)
	if ok {
		p.DecimalMark = mark
	}
	if negative {
		s = Stamp{}.Sub(s)
	}
	return s, ok
}
