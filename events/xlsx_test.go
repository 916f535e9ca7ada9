package events

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// workbook writes sheets, each with its rows from cell B2 on.
func workbook(t *testing.T, date1904 bool, sheets ...[][]any) string {
	t.Helper()
	book := excelize.NewFile()
	err := book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904})
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, failed := book.NewSheet(name)
		for r, row := range rows {
			err = errors.Join(err, failed, book.SetSheetRow(name, fmt.Sprint("B", r+2), &row))
		}
	}
	out, failed := book.WriteToBuffer()
	if err = errors.Join(err, failed); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWorkbooks(t *testing.T) {
	noon := time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC)
	dated := [][]any{{"Calls"}, {}, {"From", "To", "When"}, {"007", 7, noon}, {}, {7, "007", noon.Add(12*time.Hour + time.Second)}}
	for _, date1904 := range []bool{false, true} {
		f := mustRead(t, workbook(t, date1904, [][]any{{"About", "this file"}}, dated), ReadSettings{})
		if got, start := spell(f), f.Clock.Format(0); got != "007>7@0 7>007@43201" || start != "2024-03-01T12:00:00" || f.LastLine != 7 {
			t.Errorf("got %s from %s, up to row %d", got, start, f.LastLine)
		}
		wantNote(t, f.Notes, `read sheet "Sheet2"`)
	}
	if got := spell(mustRead(t, workbook(t, false, [][]any{{1, 2, 45000.25}, {2, 1, 45001}}), ReadSettings{})); got != "1>2@0 2>1@0.75" {
		t.Errorf("plain numbers gave %s", got)
	}
	_, err := readText(workbook(t, false, dated, dated), ReadSettings{})
	wantFault(t, err, 0, `2 sheets that could hold the table: "Sheet1", "Sheet2"`)
	_, err = readText(workbook(t, false, append(dated, []any{"a", "b", "soon"})), ReadSettings{})
	wantFault(t, err, 8, `time "soon"`)
	_, err = readText(workbook(t, false), ReadSettings{})
	wantFault(t, err, 0, "no rows")
}

func TestASheetThatIsNotWellFormedIsRefused(t *testing.T) {
	_, err := readText(zipOf("xl/workbook.xml", "<workbook/>", "xl/worksheets/sheet1.xml", `<worksheet><sheetData><row r="1">`), ReadSettings{})
	wantFault(t, err, 0, "xlsx file is damaged")
}

func TestAWorkbookThatUnpacksTooFarIsRefused(t *testing.T) {
	data := zipOf("xl/workbook.xml", "<workbook/>")
	size := strings.Index(data, "PK\x01\x02") + 24 // of the unpacked member, in the directory
	_, err := readText(data[:size]+"\x00\x00\x00\x70"+data[size+4:], ReadSettings{})
	wantFault(t, err, 0, "limit of 1073741824 bytes")
}
