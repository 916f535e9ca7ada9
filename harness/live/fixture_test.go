package live

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/netpp/netpp/estimators"
)

var update = flag.Bool("update", false, "create the checkpoint of today's format in testdata")

// teamRows are events, mostly within teams a and b. The checkpoints in testdata
// were made from their first half, so they must never change.
func teamRows() (rows []arrival) {
	random := rand.NewPCG(1, 2)
	name := func(i uint64) string { return fmt.Sprintf("%c%d", 'a'+i/6, i%6) }
	for t := 1_700_000_000.0; len(rows) < 2000; t += float64(random.Uint64() % 60) {
		if i, j := random.Uint64()%12, random.Uint64()%12; i != j && (i/6 == j/6 || random.Uint64()%10 == 0) {
			rows = append(rows, arrival{name(i), name(j), t})
		}
	}
	return rows
}

// Every version must go on from the checkpoints of every earlier format.
func TestCheckpointsOfEveryFormatOpen(t *testing.T) {
	rows := teamRows()
	fixture := func(version int) string {
		return filepath.Join("testdata", fmt.Sprintf("format-%d.checkpoint", version))
	}
	settings := RunSettings{Stream: Settings{Window: 3600, Switches: estimators.CUSUM, Seed: 1}}
	if *update {
		settings.Checkpoint = fixture(formatVersion)
		check(t, os.RemoveAll(settings.Checkpoint))
		must(run(t, header+text(rows[:1000]), settings))
	}
	for version := 1; version <= formatVersion; version++ {
		content, err := os.ReadFile(fixture(version))
		if err != nil {
			t.Fatalf("%v; for a new format, create it with: go test ./harness/live -run EveryFormat -update", err)
		}
		for _, input := range []string{header + text(rows), text(rows[1000:])} {
			settings.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
			check(t, os.WriteFile(settings.Checkpoint, content, 0o666))
			lines, err := run(t, input, settings)
			check(t, err)
			var end ending
			check(t, json.Unmarshal([]byte(last(lines)), &end))
			if end.TotalEvents != 2000 || end.TotalLate != 0 || len(end.Labels) != 12 || strings.HasPrefix(lines[0], `{"window":0,`) {
				t.Errorf("format %d starts with %s and ends with %s", version, lines[0], last(lines))
			}
			for name, k := range end.Labels {
				if k != end.Labels[name[:1]+"0"] || end.Labels["a0"] == end.Labels["b0"] {
					t.Fatalf("format %d ends with the labels %v", version, end.Labels)
				}
			}
		}
	}
}
