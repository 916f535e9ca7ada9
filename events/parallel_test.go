package events

import (
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/internal/resources"
)

// readWith reads text on so many CPUs, in blocks of a few lines.
func readWith(workers int, text string, settings ReadSettings) (*File, error) {
	defer func(bytes int) { cpus, blockBytes = resources.CPUs, bytes }(blockBytes)
	cpus, blockBytes = func() int { return workers }, 1
	settings.Stdin = &trickle{strings.NewReader(text), 97}
	return ReadFile("-", settings)
}

// trickle gives a few bytes for each read.
type trickle struct {
	io.Reader
	bytes int
}

func (t *trickle) Read(p []byte) (int, error) { return t.Reader.Read(p[:min(len(p), t.bytes)]) }

func TestAnyNumberOfCPUsGivesTheSameFile(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	// Past the sample come rows that span blocks, rows that are dropped, and times that teach the parser.
	odd := []string{
		"a,b,7,\"two\nb,c,8,x\nb,c,9,lines\"", "", "# a remark", "c,c,5,x", ",b,5,x", "from,to,time,text",
		"#tag,b,3,x", "a,\"b; c\",4,x", "Jos\xe9,b,6,x", "a,b,\"1,250\",x", "a,b,2.5,x",
	}
	body := "from,to,time,text\n" + lines(5000, func(i int) string {
		if i > 2500 && rng.IntN(20) == 0 {
			return odd[rng.IntN(len(odd))]
		}
		return fmt.Sprintf("n%d,%d,%d,x", rng.IntN(50), rng.IntN(50), rng.IntN(900))
	})
	for _, end := range []string{"", "a,b,9,x", "a,b,soon,x\n" + body, "a,b\n", "a,\x00,1,x\n", "\"a,b,1,x\n" + body} {
		settings := ReadSettings{SplitReceivers: true}
		want, wantErr := readWith(1, body+end, settings)
		if (wantErr == nil) != (len(end) == 0 || end == "a,b,9,x") {
			t.Fatalf("one CPU gave %v for the end %.20q", wantErr, end)
		}
		for _, workers := range []int{2, 5} {
			if got, err := readWith(workers, body+end, settings); !reflect.DeepEqual(got, want) || !reflect.DeepEqual(err, wantErr) {
				t.Errorf("with the end %.20q, %d CPUs gave another result than one: %v, and %v", end, workers, err, wantErr)
			}
		}
	}
}

func TestRadixSortInPartsIsStable(t *testing.T) {
	defer func() { cpus = resources.CPUs }()
	cpus = func() int { return 3 }
	rng := rand.New(rand.NewPCG(11, 12))
	keys, values := make([]uint64, 100_001), make([]int32, 100_001)
	for i := range keys {
		keys[i], values[i] = rng.Uint64()&0xc000_0030_00f0_0100, int32(i)
	}
	original := slices.Clone(keys)
	keys, values = sortByKey(keys, values)
	for i, key := range keys {
		if original[values[i]] != key || i > 0 && (key < keys[i-1] || key == keys[i-1] && values[i] <= values[i-1]) {
			t.Fatalf("item %d, with key %x and value %d, is out of place", i, key, values[i])
		}
	}
}
