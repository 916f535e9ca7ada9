package results_test

import (
	"os"
	"strings"
	"testing"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/table"
)

func columnNames[T any]() (names []string) {
	for _, column := range table.Columns[T]() {
		names = append(names, column.Name)
	}
	return names
}

func TestEveryColumnIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../docs/results.md")
	if err != nil {
		t.Fatal(err)
	}
	var explained strings.Builder // the first cell of each table row
	for line := range strings.Lines(string(page)) {
		if cells := strings.Split(line, "|"); len(cells) > 2 {
			explained.WriteString(cells[1])
		}
	}
	for _, names := range [][]string{columnNames[results.Row](), columnNames[results.TraceRow](), columnNames[results.Summary]()} {
		for _, name := range names {
			if !strings.Contains(explained.String(), "`"+name+"`") {
				t.Errorf("docs/results.md does not explain %s", name)
			}
		}
	}
}
