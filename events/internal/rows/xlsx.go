package rows

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/netpp/netpp/events/internal/budget"
	"github.com/netpp/netpp/events/internal/stamp"
)

const (
	// maxWorkbook is the most bytes that a workbook may unpack to.
	maxWorkbook = 1 << 30
	// maxCells is the most cells in a sheet, with the blank ones left of a value.
	maxCells = 50_000_000
	// styledRows is the number of rows in which each cell's format is looked at.
	// Formatting is slow, so further down a column keeps the format that it had.
	styledRows = 2000
	// surveyRows is the number of rows by which a sheet is judged.
	surveyRows = 100
)

// openWorkbook reads the one sheet of an xlsx file that can hold the table.
func openWorkbook(in *Input, file *io.SectionReader, archive *zip.Reader) (_ Reader, err error) {
	defer blameDamage("xlsx", &err)
	if err := checkWorkbook(archive, in.memory); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(file, excelize.Options{UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook})
	if err != nil {
		return nil, err
	}
	in.closers = append(in.closers, book)
	var surveys []survey
	for _, name := range book.GetSheetList() {
		s, err := surveySheet(book, name)
		if err != nil {
			return nil, err
		}
		surveys = append(surveys, s)
	}
	surveys = prefer(surveys, func(s survey) bool { return s.width > 0 })
	surveys = prefer(surveys, func(s survey) bool { return s.visible })
	surveys = prefer(surveys, func(s survey) bool { return s.width > 1 })
	surveys = prefer(surveys, func(s survey) bool { return s.timed })
	if len(surveys) == 0 {
		return nil, errors.New("it has no sheet")
	}
	if len(surveys) > 1 && surveys[0].width > 0 {
		var names []string
		for _, s := range surveys {
			names = append(names, s.name)
		}
		return nil, explained{fmt.Errorf("the workbook has %d sheets that could hold the table: %s; hide the others, or save one as CSV", len(names), quoteAll(names))}
	}
	if len(book.GetSheetList()) > 1 {
		in.note("read sheet %.60q of the workbook", surveys[0].name)
	}
	s, err := openSheet(book, surveys[0].name)
	if err != nil {
		return nil, err
	}
	s.margin = surveys[0].margin
	return &Table{records: s}, nil
}

// checkWorkbook refuses a workbook that is too large, and one with a sheet that
// is not well-formed, where the library would end the sheet without a word.
func checkWorkbook(archive *zip.Reader, memory *budget.Budget) error {
	var size, sheets uint64
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, maxWorkbook+1); size > maxWorkbook {
			return explained{fmt.Errorf("the workbook unpacks to more than the limit of %d bytes; save the sheet as CSV", maxWorkbook)}
		}
		if isSheet(f) {
			sheets += f.UncompressedSize64
		}
	}
	// Sheets are held as text; the shared strings and the styles are parsed into larger structures.
	if err := memory.Take(int64(2*sheets+12*(size-sheets)), int(size), "bytes of a workbook"); err != nil {
		return explained{err}
	}
	for _, f := range archive.File {
		if isSheet(f) {
			if err := checkXML(f); err != nil {
				return err
			}
		}
	}
	return nil
}

func isSheet(f *zip.File) bool {
	return strings.HasPrefix(f.Name, "xl/worksheets/") && strings.HasSuffix(f.Name, ".xml")
}

func checkXML(f *zip.File) error {
	r, err := f.Open()
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(r)
	for depth := 0; depth <= maxDepth; {
		token, err := decoder.Token()
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		case nil:
			return failure(err)
		}
	}
	return fmt.Errorf("a sheet is nested more than %d deep", maxDepth)
}

// survey describes the top of a sheet.
type survey struct {
	name    string
	visible bool
	width   int  // the most values in a row
	margin  int  // the blank columns at the left
	timed   bool // a row has three values, and one of them could be a time
}

func surveySheet(book *excelize.File, name string) (survey, error) {
	s, err := openSheet(book, name)
	if err != nil {
		return survey{}, err
	}
	found, t := survey{name: name, margin: math.MaxInt}, &Table{records: s}
	found.visible, _ = book.GetSheetVisible(name) // fails only for a bad name
	_, err = t.Hold(surveyRows, surveyRows)
	for _, row := range t.held {
		filled := func(field []byte) bool { return len(field) > 0 }
		found.margin = min(found.margin, slices.IndexFunc(row.Fields, filled))
		values := slices.DeleteFunc(row.Fields, func(field []byte) bool { return !filled(field) })
		found.width = max(found.width, len(values))
		found.timed = found.timed || len(values) >= 3 && slices.ContainsFunc(values, func(v []byte) bool { return stamp.KindOf(v) != stamp.Unknown })
	}
	return found, failure(err)
}

// sheet reads the rows of a worksheet that are not blank. A date is stored as a
// number of days, and only its format tells it from other numbers.
type sheet struct {
	values, shown *excelize.Rows // the same rows, as stored and as formatted
	epoch         time.Time      // day 0
	margin        int
	dated         map[int]bool // by column
	line, cells   int
	filled        int // the rows given
}

func openSheet(book *excelize.File, name string) (s *sheet, err error) {
	s = &sheet{epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC), dated: map[int]bool{}}
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	if properties.Date1904 != nil && *properties.Date1904 {
		s.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	if s.values, err = book.Rows(name); err == nil {
		s.shown, err = book.Rows(name)
	}
	return s, err
}

func (s *sheet) ready() bool { return true }

func (s *sheet) next(t *Table) (err error) {
	defer blameDamage("xlsx", &err)
	for s.values.Next() {
		s.line++
		values, err := s.values.Columns(excelize.Options{RawCellValue: true})
		if err == nil && s.filled < styledRows && s.shown.Next() {
			err = s.learnFormats(values)
		}
		if err != nil {
			return err
		}
		if s.cells += len(values); s.cells > maxCells {
			return explained{fmt.Errorf("the sheet has more than the limit of %d cells; save it as CSV", maxCells)}
		}
		blank := true
		for c := s.margin; c < len(values); c++ {
			value := strings.TrimSpace(values[c])
			if blank = blank && value == ""; value != "" && t.wants(c-s.margin) {
				text := t.field(c - s.margin)
				*text = s.appendCell(*text, value, s.dated[c])
			}
		}
		if !blank {
			t.row.Line = s.line
			s.filled++
			return nil
		}
	}
	return cmp.Or(s.values.Error(), io.EOF)
}

// dateShown matches a number that its format shows as a date or as a time of day.
var dateShown = regexp.MustCompile(`\d:\d|^\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,2}(\d\d)?\.?$|\d[年月]|(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)

func (s *sheet) learnFormats(values []string) error {
	shown, err := s.shown.Columns()
	for c, value := range values[:min(len(values), len(shown))] {
		if _, err := strconv.ParseFloat(value, 64); err == nil {
			s.dated[c] = dateShown.MatchString(shown[c])
		}
	}
	return err
}

// longFraction matches a number as Excel stores it, such as 0.10000000000000001 for 0.1.
var longFraction = regexp.MustCompile(`^-?\d+\.\d+(E[-+]\d+)?$`)

func (s *sheet) appendCell(text []byte, value string, dated bool) []byte {
	const lastDay = 2958466 // of the year 9999
	if !dated && (len(value) < 17 || !longFraction.MatchString(value)) {
		return append(text, value...)
	}
	days, err := strconv.ParseFloat(value, 64)
	switch {
	case err != nil:
		return append(text, value...)
	case !dated || !(days >= 0 && days < lastDay):
		return appendFloat(text, days)
	}
	milliseconds := int64(math.Round(days * 86400e3)) // the finest time that a spreadsheet shows
	switch at := time.UnixMilli(s.epoch.UnixMilli() + milliseconds).UTC(); {
	case days < 1:
		return at.AppendFormat(text, timeOfDay)
	case milliseconds%86400e3 == 0:
		return at.AppendFormat(text, time.DateOnly)
	default:
		return appendInstant(text, at, false)
	}
}
