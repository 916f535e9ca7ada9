package layout

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/netpp/netpp/events/internal/rows"
	"github.com/netpp/netpp/events/internal/stamp"
)

// trialRows is the number of rows on which each separator is tried.
const trialRows = 100

// trial is the top of a file, split at one separator.
type trial struct {
	Request
	reader         rows.Reader
	separator      byte
	rows, comments []rows.Row
	width          int // the commonest number of fields
	fitting, timed int // the rows of that width, and those of them that hold a time
	header         int // the index of a row of known column names, or None
}

func isTime(field []byte) bool { return stamp.KindOf(field) != stamp.Unknown }

func hasTime(row rows.Row) bool { return slices.ContainsFunc(row.Fields, isTime) }

// MayBeData reports whether a line that begins with # or % may be data, as that
// of a sender called #news is. Between spaces it never is.
func MayBeData(row *rows.Row, separator byte, header bool) bool {
	next, _ := utf8.DecodeRune(row.Comment[1:])
	return separator != rows.Spaces && (unicode.IsLetter(next) || header && unicode.IsDigit(next))
}

func try(reader rows.Reader, request Request, separator byte, most int) *trial {
	t := &trial{Request: request, reader: reader, separator: separator, header: None}
	counts := map[int]int{}
	for _, row := range reader.Preview(rows.Splitter{Separator: separator}, most) {
		width := len(row.Fields)
		if row.Comment != nil && (!MayBeData(&row, separator, t.header != None) || width < t.needed() || !t.Pairs && !hasTime(row)) {
			t.comments = append(t.comments, row)
			continue
		}
		// One row above a header may be a title that looks like data; two are data.
		if t.header == None && t.timed <= 1 && len(t.rows) < trialRows && t.isHeader(row) {
			t.header, t.width, t.timed = len(t.rows), width, 0
			clear(counts)
		}
		t.rows = append(t.rows, row)
		if width < t.needed() {
			continue
		}
		if counts[width]++; t.header == None && counts[width] >= counts[t.width] {
			t.width = width
		}
		if t.timed <= 1 && row.Filled() >= t.needed() && (t.Pairs || hasTime(row)) {
			t.timed++
		}
	}
	t.fitting, t.timed = counts[t.width], 0
	for _, row := range t.rows[t.header+1 : max(t.header+1, min(len(t.rows), trialRows))] {
		if len(row.Fields) == t.width && (t.Pairs || hasTime(row)) {
			t.timed++
		}
	}
	return t
}

func names(fields [][]byte) []string {
	names := make([]string, len(fields))
	for c, field := range fields {
		if names[c] = string(field); !utf8.Valid(field) {
			names[c], _ = rows.Western(field)
		}
	}
	return names
}

// isHeader reports whether a row has the names that were asked for, or usual ones.
func (t *trial) isHeader(row rows.Row) bool { return t.mayBeHeader(row, !t.Pairs) }

// mayBeHeader is isHeader, but requires the name of a time only if timed is set.
func (t *trial) mayBeHeader(row rows.Row, timed bool) bool {
	if len(row.Fields) < t.needed() {
		return false
	}
	header := names(row.Fields)
	if t.Columns != nil && !slices.ContainsFunc(t.Columns, func(name string) bool { return isTime([]byte(name)) || named(header, name) == nil }) {
		return true
	}
	if t.Labels {
		return !hasTime(row) && (nodeName.MatchString(normalize(header[0])) || hasWord(header[1], labelWord))
	}
	return !hasTime(row) && (!timed || slices.ContainsFunc(header, mayNameTime)) && endsByName(header) != nil
}

// beats reports whether t explains more of the file than other does.
func (t *trial) beats(other *trial) bool {
	if (t.header == None) != (other.header == None) {
		return t.header != None
	}
	return t.timed > other.timed || other.timed == 0 && t.timed == 0 && t.fitting > other.fitting
}

var spacedNumbers = regexp.MustCompile(`^-?[\d.]+([ \t]+-?[\d.]+)+$`)

// undersplit reports whether the fields of most rows hold several numbers, as when
// "1 2<tab>1<tab>30" is split at tabs alone.
func (t *trial) undersplit() bool {
	count := 0
	for _, row := range t.rows {
		if slices.ContainsFunc(row.Fields, spacedNumbers.Match) {
			count++
		}
	}
	return 2*count > len(t.rows)
}

func chooseSeparator(text *rows.Text, request Request) byte {
	best := try(text, request, '\t', trialRows)
	for _, separator := range []byte{';', ',', '|'} {
		if t := try(text, request, separator, trialRows); t.beats(best) {
			best = t
		}
	}
	spaces := try(text, request, rows.Spaces, trialRows)
	doubtful := best.separator == '\t' || best.header == None && 2*best.fitting < len(best.rows)
	if best.fitting == 0 || doubtful && spaces.beats(best) || best.header == None && best.undersplit() && !best.beats(spaces) {
		best = spaces
	}
	if colons := try(text, request, rows.Colons, trialRows); colons.timed > 0 && colons.beats(best) {
		return rows.Colons
	}
	return best.separator
}

// isData reports whether row i is data, if perhaps bad data, and not a title or a header.
func (t *trial) isData(i int) bool {
	row := t.rows[i]
	isText := func(field []byte) bool { return len(field) > 0 && !isTime(field) }
	if len(row.Fields) == 0 || len(row.Fields) > 1 && !slices.ContainsFunc(row.Fields, isText) {
		return true
	}
	if len(row.Fields) != t.width || !t.Pairs && !hasTime(row) {
		return len(row.Fields) > 1 && isTime(row.Fields[0]) && isTime(row.Fields[1])
	}
	// Words above columns of numbers are a title, such as "Contacts in 2024".
	below := t.rows[i+1:]
	return len(below) < enoughRows && !t.Pairs || len(below) == 0 || !isText(row.Fields[0]) || !isText(row.Fields[1]) && !t.padded(row) ||
		slices.ContainsFunc(below, func(r rows.Row) bool { return len(r.Fields) > 1 && (isText(r.Fields[0]) || isText(r.Fields[1])) })
}

// padded reports whether a row has the full width only by its blanks, as a spreadsheet saves a title.
func (t *trial) padded(row rows.Row) bool { return row.Filled() < t.needed() }

// recurs reports whether a name in row i is a value further down, which makes the row a pair and not a header.
func (t *trial) recurs(i int) bool {
	return slices.ContainsFunc(t.rows[i+1:], func(below rows.Row) bool {
		return !slices.EqualFunc(below.Fields, t.rows[i].Fields, bytes.Equal) && slices.ContainsFunc(below.Fields, func(field []byte) bool {
			return len(field) > 0 && slices.ContainsFunc(t.rows[i].Fields, func(name []byte) bool { return bytes.Equal(name, field) })
		})
	})
}

// top returns the indexes of the header, or None, and of the first row of data.
func (t *trial) top() (header, first int) {
	if t.header != None && (!t.Pairs || !t.recurs(t.header)) {
		return t.header, t.header + 1
	}
	for first < len(t.rows) && (!t.isData(first) || t.Pairs && t.rows[first].Filled() == 1 && !hasTime(t.rows[first])) {
		first++
	}
	if first > 0 {
		if above := t.rows[first-1]; len(above.Fields) == t.width && !t.padded(above) && !hasTime(above) {
			return first - 1, first
		}
	}
	return None, first
}

func (t *trial) noData(header int) error {
	if len(t.rows) == 0 || t.header != None || len(t.rows) == 1 && header != None {
		return ErrEmpty
	}
	line := t.rows[min(1, len(t.rows)-1)].Line
	got, wanted := t.reader.Line(line), "a sender, a receiver and a time (a number or a date)"
	if bytes.IndexByte(got, 0) >= 0 {
		return errors.New("the file is not text, or in another format that can be read; if it is UTF-16, pass --encoding utf-16le or utf-16be")
	}
	if t.Pairs {
		wanted = "a " + t.roles()[0] + " and a " + t.roles()[1]
	}
	if t.separator != 0 {
		wanted += ", set apart by commas, semicolons, tabs, bars, :: or spaces"
	}
	return rows.Errorf(line, "a row needs %s; got %.80q", wanted, got)
}

// IsHeader reports whether a row among the data is a header, as in files joined end to end.
func (l *Layout) IsHeader(row *rows.Row) bool {
	if (&trial{Request: Request{Pairs: l.Time == None}}).isHeader(*row) {
		return true
	}
	known := func(field []byte) bool { return len(field) > 0 && slices.Contains(l.Header, string(field)) }
	return len(slices.DeleteFunc(slices.Clone(row.Fields), known)) <= len(row.Fields)-2
}
