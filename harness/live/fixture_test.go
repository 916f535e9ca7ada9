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
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/model"
	"gonum.org/v1/gonum/floats/scalar"
)

var update = flag.Bool("update", false, "create the fixtures of today's format in testdata, if it has none")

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

// continuation is all that a stream shows of itself from a checkpoint to its end.
type continuation struct {
	Names         []string
	Opened, Ended *model.Estimate
	Updates       recorder
}

// goOn opens a checkpoint of the first half of the rows, and feeds it the second.
func goOn(t *testing.T, path string, settings Settings, rows []arrival) (c continuation) {
	s := must(Open(path, settings, c.Updates.report))
	c.Opened = s.Estimate().Clone()
	for _, row := range rows[1000:] {
		check(t, s.Add(row.Sender, row.Receiver, row.Time-rows[0].Time))
	}
	check(t, s.Finish())
	c.Names, c.Ended = s.Names(), s.Estimate()
	return c
}

// plain returns a value as the maps, lists and numbers of its JSON.
func plain(value any) (decoded any) {
	if err := json.Unmarshal(must(json.Marshal(value)), &decoded); err != nil {
		panic(err)
	}
	return decoded
}

// agree compares all that want holds, with a relative tolerance. Got may have further keys.
func agree(t *testing.T, path string, got, want any, tolerance float64) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		got, _ := got.(map[string]any)
		if strings.HasSuffix(path, "Changed") && len(got) != len(want) {
			t.Errorf("%s is %v, want %v", path, got, want)
		}
		for key := range want {
			agree(t, path+"."+key, got[key], want[key], tolerance)
		}
	case []any:
		got, _ := got.([]any)
		if len(got) != len(want) {
			t.Errorf("%s has %d values, want %d", path, len(got), len(want))
			return
		}
		for i := range want {
			agree(t, fmt.Sprintf("%s[%d]", path, i), got[i], want[i], tolerance)
		}
	case float64:
		if got, ok := got.(float64); !ok || !scalar.EqualWithinAbsOrRel(got, want, 1e-12, tolerance) {
			t.Errorf("%s is %v, want %v", path, got, want)
		}
	default:
		if got != want {
			t.Errorf("%s is %v, want %v", path, got, want)
		}
	}
}

// Every version must go on from the checkpoints of every earlier format. Beside
// each lies the continuation that the version which wrote it gave.
func TestCheckpointsOfEveryFormatOpen(t *testing.T) {
	const tolerance = 1e-6
	rows := teamRows()
	fixture := func(version int, extension string) string {
		return filepath.Join("testdata", fmt.Sprintf("format-%d.%s", version, extension))
	}
	settings := RunSettings{Stream: Settings{Window: 3600, Switches: estimators.CUSUM, Seed: 1}}
	if _, err := os.Stat(fixture(formatVersion, "json")); *update && err != nil {
		settings.Checkpoint = fixture(formatVersion, "checkpoint")
		if _, err := os.Stat(settings.Checkpoint); err != nil {
			must(run(t, header+text(rows[:1000]), settings))
		}
		check(t, os.WriteFile(fixture(formatVersion, "json"), must(json.Marshal(goOn(t, settings.Checkpoint, settings.Stream, rows))), 0o666))
	}
	for version := 1; version <= formatVersion; version++ {
		content, err := os.ReadFile(fixture(version, "checkpoint"))
		if err != nil {
			t.Fatalf("%v; for a new format, create it with: go test ./harness/live -run EveryFormat -update", err)
		}
		got := goOn(t, fixture(version, "checkpoint"), settings.Stream, rows)
		agree(t, fmt.Sprintf("format %d", version), plain(got), plain(json.RawMessage(must(os.ReadFile(fixture(version, "json"))))), tolerance)

		// Text needs the checkpoint's clock, its columns and its count of the rows taken as well.
		for _, input := range []string{header + text(rows), text(rows[1000:])} {
			settings.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
			check(t, os.WriteFile(settings.Checkpoint, content, 0o666))
			lines := must(run(t, input, settings))
			end := plain(json.RawMessage(last(lines)))
			agree(t, "the last line", end, plain(fitted.ValuesOf(&got.Ended.Params, false)), 0)
			agree(t, "the last line", end, map[string]any{"total_events": 2000.0, "total_late": 0.0, "end": rows[1999].Time}, 0)
			if len(lines) != len(got.Updates) {
				t.Errorf("format %d prints %d lines, want %d", version, len(lines), len(got.Updates))
			}
		}
	}
}
