package layout

import (
	"bytes"
	"errors"
	"fmt"
	"math"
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

func try(text *rows.Text, request Request, separator byte, most int) *trial {
	t := &trial{Request: request, separator: separator, header: None}
	counts := map[int]int{}
	for _, row := range text.Preview(rows.Splitter{Separator: separator}, most) {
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
func (t *trial) isHeader(row rows.Row) bool {
	if len(row.Fields) < t.needed() {
		return false
	}
	header := names(row.Fields)
	if t.Columns != nil && !slices.ContainsFunc(t.Columns, func(name string) bool { return isTime([]byte(name)) || named(header, name) == nil }) {
		return true
	}
	return !hasTime(row) && endsByName(header) != nil && (t.Pairs || slices.ContainsFunc(header, isTimeName))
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
		return rows.Spaces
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

// dialects are the ways in which some tools depart from a plain header above
// plain rows. Each amends the layout if the top of the file is in that dialect.
var dialects = []func(*Layout, *trial){joinedDateAndTime, commentedHeader, konect}

// commentedHeader finds column names in a comment, such as "# src dst time".
func commentedHeader(l *Layout, t *trial) {
	for _, comment := range slices.Backward(l.comments) {
		for _, separator := range []byte{t.separator, '\t', ',', rows.Spaces} {
			splitter := rows.Splitter{Separator: separator}
			fields, err := splitter.Split(nil, bytes.TrimLeft(comment.Comment, "#% \t"))
			if l.Header == nil && err == nil && len(fields) == t.width && t.isHeader(rows.Row{Fields: fields}) {
				l.Header = names(fields)
			}
		}
	}
}

func detectText(text *rows.Text, request Request) (*Layout, error) {
	t := try(text, request, chooseSeparator(text, request), sampleRows)
	header, first := t.top()
	if first == len(t.rows) || t.width == 0 {
		return nil, t.noData(text, header)
	}
	l := &Layout{Separator: t.separator, MaxFields: t.width, Sample: t.rows[first:]}
	start := l.Sample[0].Line
	l.comments = slices.DeleteFunc(t.comments, func(comment rows.Row) bool { return comment.Line >= start })
	titles := first
	if header != None {
		l.Header, l.MinFields, titles = names(t.rows[header].Fields), t.rows[header].Filled(), header
		if header != t.header {
			l.Notes = append(l.Notes, fmt.Sprintf("took line %d as the header", t.rows[header].Line))
		}
	} else {
		for _, row := range l.Sample {
			if len(row.Fields) == t.width && request.Columns == nil {
				l.MinFields = max(l.MinFields, row.Filled())
			}
		}
	}
	if titles > 0 {
		l.Notes = append(l.Notes, fmt.Sprintf("skipped %s above the data, beginning %.60q", Count(titles, "line"), text.Line(t.rows[0].Line)))
	}
	for _, dialect := range dialects {
		dialect(l, t)
	}
	if err := l.choose(request); err != nil {
		return nil, err
	}
	if l.Header == nil && (request.Columns != nil || request.Pairs) { // the user has said which fields count
		l.MaxFields = math.MaxInt
	}
	text.Separator = t.separator
	text.SkipTo(start)
	return l, nil
}

// joinedDateAndTime makes one column of "date time" in a header between spaces,
// because the splitter has made one field of their values.
func joinedDateAndTime(l *Layout, _ *trial) {
	if l.Header == nil || l.Separator != rows.Spaces || len(l.Sample[0].Fields) != l.MaxFields-1 {
		return
	}
	for c, field := range l.Sample[0].Fields {
		if bytes.ContainsAny(field, " \t") && isTime(field) && isTimeName(l.Header[c]) && isTimeName(l.Header[c+1]) {
			l.Header, l.MinFields, l.MaxFields = slices.Delete(l.Header, c+1, c+2), l.MinFields-1, l.MaxFields-1
			return
		}
	}
}

func (t *trial) noData(text *rows.Text, header int) error {
	if len(t.rows) == 0 || t.header != None || len(t.rows) == 1 && header != None {
		return ErrEmpty
	}
	line := t.rows[min(1, len(t.rows)-1)].Line
	got, wanted := text.Line(line), "a sender, a receiver and a time (a number or a date)"
	if bytes.IndexByte(got, 0) >= 0 {
		return errors.New("the file is not text, Parquet or Arrow; if it is UTF-16, pass --encoding utf-16le or utf-16be")
	}
	if t.Pairs {
		wanted = "a sender and a receiver"
	}
	return rows.Errorf(line, "a row needs %s, set apart by commas, semicolons, tabs, bars or spaces; got %.80q", wanted, got)
}
