package events

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/netpp/netpp/internal/resources"
)

// FuzzRead covers the parsers of text, JSON, lists and times.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"1 2 3\n2 1 4\n", "% sym\n1 2 1 5\n2 3 2 6\n", "# t i j\n20\t1\t2\n40\t2\t3\n", "\xff\xfe1\x00 \x002\x00",
		"Title\nfrom;to;weight;date;time\n\"a;\n\";b;1;13.01.2024;10:00\r\n#c;Jos\xe9;2,5;1.2.2024;9:30 PM\n",
		"a,b,2024-01-01T00:00:00.5+01:00\nb,,x\nb,a,5 Jan 2024 10:00 GMT\n", "a|b|1,5\nb|a|1.234,5\n", "a b 2024-01-01 10:00\nb a 20240102T1000\n",
	} {
		f.Add(seed, uint8(0))
		f.Add(seed, uint8(1))
	}
	for _, text := range jsonShapes {
		f.Add(text, uint8(0))
	}
	texts, _ := filepath.Glob(filepath.Join("testdata", "*.[cdjlt]*")) // the pattern is valid
	for _, name := range texts {
		text, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text), uint8(4))
	}
	f.Fuzz(readEveryWay)
}

// FuzzArrow covers the code that cuts Arrow's messages down to the columns in use.
func FuzzArrow(f *testing.F) {
	files := mixedTables(f)
	for _, format := range []string{"Arrow file", "Arrow stream"} {
		f.Add(files[format], uint8(2))
		f.Add(files[format], uint8(4))
	}
	f.Fuzz(readEveryWay)
}

var fuzzSettings = []ReadSettings{
	{}, {TimeUnit: "day", Undirected: true}, columns("3,1,2"), {Start: "+1", DateOrder: "ymd", Decimal: "comma"}, {Bipartite: true, SplitReceivers: true},
}

// readEveryWay gives any bytes to each reader, which must give a valid result or an InputError.
func readEveryWay(t *testing.T, text string, choice uint8) {
	t.Cleanup(func() { memoryLimit = resources.Memory })
	memoryLimit = func() resources.Limit { return resources.Limit{Bytes: 1 << 30, Source: "the test"} }
	check := func(err error) bool {
		if _, ok := err.(*InputError); err != nil && !ok { //nolint:errorlint // it must not be wrapped
			t.Fatalf("got a %T: %v", err, err)
		}
		return err == nil
	}
	settings := fuzzSettings[int(choice)%len(fuzzSettings)]
	if file, err := readText(text, settings); check(err) {
		checkFile(t, file)
		_, err := file.Clock.Parse(file.Clock.Format(file.End))
		check(err)
	}
	s := NewScanner(strings.NewReader(text), "pipe", settings)
	for _, event := range scanAll(s) {
		if event.Sender == event.Receiver && !settings.Bipartite || math.IsNaN(event.Time) || math.IsInf(event.Time, 0) {
			t.Fatalf("got %+v", event)
		}
	}
	check(s.Err())
	settings.Resume = s.Clock().Save()
	resumed := NewScanner(strings.NewReader(text), "pipe", settings)
	if resumed.Err() != nil {
		t.Fatalf("origin %s does not restore: %v", settings.Resume, resumed.Err())
	}
	scanAll(resumed)
	_, _, err := ReadPairs("-", ReadSettings{Stdin: strings.NewReader(text)})
	check(err)
}
