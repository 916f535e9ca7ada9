package events

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/netpp/netpp/internal/resources"
)

// allowMemory lets each reading take so many bytes beside those in use.
func allowMemory(t *testing.T, bytes int64) {
	t.Helper()
	t.Cleanup(func() { memoryLimit = resources.Memory })
	memoryLimit = func() resources.Limit {
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return resources.Limit{Bytes: int64(stats.HeapAlloc) + bytes, Source: "the test"}
	}
}

func TestAFileTooLargeForTheMemoryIsRefused(t *testing.T) {
	allowMemory(t, 1<<20)
	manyPairs := lines(20_000, func(i int) string { return fmt.Sprint(i%200, 200+i/200, 1000+i) })
	for words, text := range map[string]string{
		"events or more":    zipped("a b 0\n" + strings.Repeat("a b 1\n", 100_000)),
		"not in time order": strings.Repeat("a b 1\na b 0\n", 15_000),
		"nodes":             lines(100, func(i int) string { return fmt.Sprint(strings.Repeat("n", 10_000), i, " b ", i) }),
		"pairs":             manyPairs,
		"--date-order":      strings.Repeat("a,b,01/02/2024\n", 10_000),
	} {
		_, err := readText(text, ReadSettings{})
		if err == nil || !strings.Contains(err.Error(), "too large for the memory") || !strings.Contains(err.Error(), words) {
			t.Errorf("want a refusal with %q, got %v", words, err)
		}
	}
	_, _, err := ReadPairs(save(t, manyPairs), ReadSettings{})
	wantFault(t, err, 0, "too large for the memory")
	if f := mustRead(t, "a b 0\n"+strings.Repeat("a b 1\n", 30_000), ReadSettings{}); len(f.Times) != 30_001 {
		t.Errorf("a file that fits gave %d events", len(f.Times))
	}
}

func TestAFileKnowsTheLinesOfItsFirstAndLastEvent(t *testing.T) {
	text := "from,to,time\na,b,50\nc,c,1\n" + strings.Repeat("\n", 300) + "a,b,90\nb,a,0\nb,a,20\n"
	for start, want := range map[string][2]int{"": {305, 304}, "10": {306, 304}} {
		if f := mustRead(t, text, ReadSettings{Start: start}); [2]int{f.FirstLine, f.LastLine} != want {
			t.Errorf("from %q: got lines %d and %d, want %v", start, f.FirstLine, f.LastLine, want)
		}
	}
}

func TestATableTooLargeForTheMemoryIsNotCalledDamaged(t *testing.T) {
	files := tables(t, `[{"from":"`+strings.Repeat("a", 1<<19)+`","to":"b","time":"1"}]`, field("from", textType), field("to", textType), field("time", textType))
	allowMemory(t, 1<<19)
	for format, data := range files {
		if _, err := readText(data, ReadSettings{}); err == nil || !strings.HasPrefix(err.Error(), "standard input: the file is too large for the memory") {
			t.Errorf("%s gave %v", format, err)
		}
	}
}
