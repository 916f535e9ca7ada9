package live

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/netpp/netpp/events"
)

const header = "sender,receiver,time\n"

func text(rows []arrival) string {
	var b strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&b, "%s,%s,%v\n", row.Sender, row.Receiver, row.Time)
	}
	return b.String()
}

// run returns the lines that a stream prints.
func run(t *testing.T, input string, settings RunSettings) ([]string, error) {
	t.Helper()
	var output bytes.Buffer
	err := Run(t.Context(), strings.NewReader(input), &output, settings)
	return slices.Collect(strings.Lines(output.String())), err
}

func last(lines []string) string { return lines[len(lines)-1] }

func TestEveryWayToFeedARestart(t *testing.T) {
	// Times are Unix seconds, with ties. The cut parts a repeated row, and a late row follows it at once.
	rows := sample()
	for e := range rows {
		rows[e].Time = 1.7e9 + math.Floor(rows[e].Time*100)
	}
	cut := len(rows)/2 + 40
	rows = slices.Insert(rows, cut, rows[cut-1], rows[5])
	settings := RunSettings{Stream: Settings{Window: 100}}
	want := last(must(run(t, header+text(rows), settings)))
	if !strings.Contains(want, `"total_late":1,`) {
		t.Fatalf("the unbroken stream should have one late event: %s", want)
	}
	for name, parts := range map[string][]string{
		"replay":                 {header + text(rows[:cut]), header + text(rows)},
		"the rest":               {header + text(rows[:cut]), text(rows[cut:])},
		"the rest with a header": {header + text(rows[:cut]), header + text(rows[cut:])},
		"the rest, late first":   {header + text(rows[:cut+1]), text(rows[cut+1:])},
		"a short overlap":        {header + text(rows[:cut]), text(rows[cut-6:])},
		"a long overlap":         {header + text(rows[:cut]), text(rows[10:])},
		"nothing more":           {header + text(rows), ""},
		"nothing new":            {header + text(rows), header + text(rows)},
		"all of them in turn":    {header + text(rows[:400]), text(rows[400:700]), text(rows[500 : cut+1]), text(rows[cut+1 : cut+90]), header + text(rows)},
	} {
		settings.Checkpoint = filepath.Join(t.TempDir(), "new", "checkpoint")
		var lines []string
		for _, part := range parts {
			var err error
			if lines, err = run(t, part, settings); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
		if got := last(lines); got != want {
			t.Errorf("%s ends with\n%swant\n%s", name, got, want)
		}
	}
}

// The rest of an input cannot show by itself which column is which, or whether the day comes first.
func TestARestartRemembersHowToRead(t *testing.T) {
	const (
		first = "to;id;when;from\nb;1;28/02/2024 10:00;a\na;2;29/02/2024 11:00;b\n"
		rest  = "c;3;01/03/2024 12:00;a\nc;4;02/03/2024 09:00;b\n"
	)
	settings := RunSettings{Stream: onePoisson, Read: events.ReadSettings{TimeUnit: "day", Columns: []string{"from", "to", "when"}}}
	want := last(must(run(t, first+rest, settings)))
	settings.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
	must(run(t, first, settings))
	lines, err := run(t, rest, settings)
	if err != nil || last(lines) != want || !strings.Contains(want, `"end":"2024-03-02`) {
		t.Errorf("got %v and %v, want %s", lines, err, want)
	}
}

func TestARestartRefusesOtherInput(t *testing.T) {
	rows := sample()[:500]
	settings := RunSettings{Stream: onePoisson, Checkpoint: filepath.Join(t.TempDir(), "checkpoint")}
	must(run(t, header+text(rows), settings))
	before := must(os.ReadFile(settings.Checkpoint))
	edited := slices.Clone(rows)
	edited[200].Sender = "other"
	inDays := settings
	inDays.Read.TimeUnit = "day"
	for _, c := range []struct {
		input    string
		settings RunSettings
		want     string
	}{
		{text(edited), settings, "not the same ones"},
		{text(rows[:100]), settings, "ends after 100 of the 500"},
		{text(rows), inDays, "--time-unit"},
	} {
		if lines, err := run(t, header+c.input, c.settings); !isInputError(err) || !strings.Contains(err.Error(), c.want) || len(lines) > 0 {
			t.Errorf("got %d lines and %v, want an error with %q", len(lines), err, c.want)
		}
		if !bytes.Equal(must(os.ReadFile(settings.Checkpoint)), before) {
			t.Errorf("the checkpoint changed with the error %q", c.want)
		}
	}
}

func TestABadRowLosesNothing(t *testing.T) {
	rows := sample()[:500]
	settings := RunSettings{Stream: onePoisson}
	want := last(must(run(t, header+text(rows), settings)))
	settings.Checkpoint = filepath.Join(t.TempDir(), "checkpoint")
	if _, err := run(t, header+text(rows[:300])+"a,b,soon\n", settings); !isInputError(err) || !strings.Contains(err.Error(), "standard input:302:") {
		t.Fatalf("got %v, want an error on line 302", err)
	}
	if got := last(must(run(t, text(rows[300:]), settings))); got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestStartAndEnd(t *testing.T) {
	var notes []string
	settings := RunSettings{Stream: onePoisson, Read: events.ReadSettings{Start: "100", End: "110"}, Note: func(text string) { notes = append(notes, text) }}
	var got []string
	for _, printed := range must(run(t, header+"a,b,99\na,b,102.5\na,b,103\na,b,111\n", settings)) {
		var l struct {
			Start, End, Events, Late float64
			Rates                    [][]float64
			Last                     bool
		}
		check(t, json.Unmarshal([]byte(printed), &l))
		if got = append(got, fmt.Sprint(l.Start, l.End, l.Events, l.Late)); l.Last && math.Abs(l.Rates[0][0]-0.2) > 1e-6 {
			t.Errorf("2 events in 10 units of time give the rate %v", l.Rates)
		}
	}
	if want := []string{"100 102 0 0", "102 103 1 0", "103 104 1 0", "104 109 0 0", "109 110 0 0"}; !slices.Equal(got, want) {
		t.Errorf("the windows are %q, want %q", got, want)
	}
	for _, want := range []string{"each window is 1 unit", "add --time-unit hour", "dropped 1 events before --start", "first event after --end"} {
		if !strings.Contains(strings.Join(notes, "\n"), want) {
			t.Errorf("the notes %q lack %q", notes, want)
		}
	}
}

func TestInputWithoutRatesIsRefused(t *testing.T) {
	for _, input := range []string{"", header, header + "a,b,1\nb,c,1\n"} {
		if lines, err := run(t, input, RunSettings{}); !isInputError(err) || len(lines) > 0 {
			t.Errorf("%q gave %v and %v", input, lines, err)
		}
	}
}

func TestLinesComeWhileTheInputIsOpen(t *testing.T) {
	input, feeder := io.Pipe()
	printed, output := io.Pipe()
	defer func() { _ = feeder.Close() }()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	dir := t.TempDir()
	go func() {
		output.CloseWithError(Run(ctx, input, output, RunSettings{Checkpoint: filepath.Join(dir, "checkpoint"), Out: dir}))
	}()
	must(io.WriteString(feeder, header+"a,b,0\nb,c,0.5\na,b,1.5\n"))
	lines := json.NewDecoder(printed)
	var first, final map[string]any
	check(t, lines.Decode(&first))
	interrupt()
	check(t, lines.Decode(&final))
	if _, err := io.ReadAll(printed); err != nil || first["events"] != 2.0 || first["labels"] != nil || final["total_events"] != 3.0 {
		t.Errorf("got %v, then %v, then %v", first, final, err)
	}
	for _, name := range []string{"checkpoint", "memberships.csv", "parameters.csv", "fit.json", "report.html"} {
		must(os.Stat(filepath.Join(dir, name)))
	}
}

// stalled is an output that nobody reads until it is released.
type stalled struct{ reached, released chan struct{} }

func (s stalled) Write(line []byte) (int, error) {
	select {
	case s.reached <- struct{}{}:
	default:
	}
	<-s.released
	return len(line), nil
}

func TestAnInterruptSavesThoughTheOutputIsStalled(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	dir, output, done := t.TempDir(), stalled{make(chan struct{}, 1), make(chan struct{})}, make(chan error)
	go func() {
		done <- Run(ctx, strings.NewReader(header+text(sample())), output, RunSettings{Stream: onePoisson, Checkpoint: filepath.Join(dir, "checkpoint"), Out: dir})
	}()
	<-output.reached
	interrupt()
	for _, name := range []string{"checkpoint", "fit.json"} {
		for began := time.Now(); ; time.Sleep(time.Millisecond) {
			if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
				break
			} else if time.Since(began) > time.Minute {
				t.Fatal(err)
			}
		}
	}
	close(output.released)
	check(t, <-done)
}
