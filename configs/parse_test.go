package configs

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
	"golang.org/x/text/encoding/unicode"
)

const example = `name: sparsity
seed: 1
replicates: 50
grid:
  n: 200
  K: 2
  rho: [0.02, 0.05, 0.15]
  T: 200
  dT: 1
truth:
  model: inhom-poisson
  proportions: [0.4, 0.6]
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]]
estimators:
  - online
  - {method: online, init: random, label: online-random}
  - batch
figures:
  - {kind: box, x: rho, y: ari, color: estimator}
`

const dataExample = `data:
  - {file: mail.csv.gz, K: 2, dT: 1, train_share: 0.8}
estimators:
  - batch
`

func mustParse(t testing.TB, text string) *Study {
	t.Helper()
	s, err := Parse("study.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return s
}

// edit replaces the first of each old text with the new one after it.
func edit(t testing.TB, text string, changes ...string) string {
	t.Helper()
	for i := 0; i < len(changes); i += 2 {
		if !strings.Contains(text, changes[i]) {
			t.Fatalf("no %q to replace", changes[i])
		}
		text = strings.Replace(text, changes[i], changes[i+1], 1)
	}
	return text
}

func wantFault(t *testing.T, text string, line int, cause string) {
	t.Helper()
	_, err := Parse("study.yaml", []byte(text))
	var fault *events.InputError
	if !errors.As(err, &fault) || fault.File != "study.yaml" || fault.Line != line || !strings.Contains(fault.Cause, cause) {
		t.Errorf("got %v, want line %d: %s", err, line, cause)
	}
}

func TestSendersNeedADirection(t *testing.T) {
	wantFault(t, edit(t, dataExample, "K: 2", "undirected: true, K: 2", "batch", "{method: online, model: poisson, evidence: sender}"), 4, "no senders")
}

func TestSwitchesOffIsTheDefault(t *testing.T) {
	plain := mustParse(t, edit(t, example, "- batch", "- incremental"))
	off := mustParse(t, edit(t, example, "- batch", "- {method: incremental, switches: off}"))
	if !reflect.DeepEqual(plain.Estimators(), off.Estimators()) {
		t.Errorf("got %+v, want %+v", off.Estimators(), plain.Estimators())
	}
}

func TestFaultsNameTheirLineAndCause(t *testing.T) {
	const hawkes = "inhom-hawkes\n  decay: 1\n  excitation: "
	for _, c := range []struct {
		old, new string
		line     int
		cause    string
	}{
		{"replicates", "replicatse", 3, `did you mean "replicates"`},
		{"dT", "dt", 9, `did you mean "dT"`},
		{"init:", "innit:", 17, `did you mean "init"`},
		{"- batch", "- btach", 18, `did you mean "batch"`},
		{"y: ari", "y: ARI", 20, `y must be one of ari,`},
		{"- batch", "- kmeans", 18, `unknown method "kmeans". The choices`},
		{"- batch", "- batch: {K: 3}", 18, "{method: batch, "},
		{"n: 200", "n:200", 5, "needs a space"},
		{"0.15", "15", 7, "rho must be in (0, 1], got 15"},
		{"[0.02, 0.05, 0.15]", "\n    - 0.1\n    - 0", 9, "rho must be in (0, 1], got 0"},
		{"[0.02, 0.05, 0.15]", "0,15", 7, "decimals with a point"},
		{"0.05", "2e-2", 7, "rho lists 0.02 twice"},
		{"[0.02, 0.05, 0.15]", "[]", 7, "empty list"},
		{"[0.02, 0.05, 0.15]", "{from: 0.5, to: 1.5, by: 0.5}", 7, "got 1.5"},
		{"dT: 1", "dT: {from: 5, to: 1}", 9, "must rise"},
		{"dT: 1", "dT: {from: 1, to: 1e9}", 9, "at most 100000 cells"},
		{"T: 200\n  dT: 1", "T: {from: 1, to: 1000}\n  dT: {from: 1, to: 1000}", 4, "at most 100000 cells"},
		{"dT: 1", "dT: -1", 9, "dT must be above 0"},
		{"dT: 1", "dT: .nan", 9, "must be a number"},
		{"dT: 1", "dT: Inf", 9, "must be a number"},
		{"dT: 1", "dT:", 9, "has no value"},
		{"dT: 1", "dT: 1e-9", 9, "at most 10000000 windows"},
		{"dT: 1", "dT: 1.9999999e-5", 9, "at most 10000000 windows, got 10000001"},
		{"name", "%YAML 1.2\n---\nmane", 3, "unknown key"},
		{"dT: 1", "T: 1", 9, "given twice; the first is on line 8"},
		{"n: 200", "n: 20.5", 5, "whole number"},
		{"n: 200\n  K: 2", "n: 200\n  K: 3", 14, "3 by 3"},
		{"  n: 200\n", "", 4, "the grid needs n"},
		{"seed: 1", "seed: -1", 2, "whole number"},
		{"0.4, 0.6]\n", "0.4, 0.7]\n", 12, "sum to 1"},
		{"0.4, 0.6]\n", "0.2, 0.2, 0.6]\n", 12, "must have 2 values"},
		{"[0.6, 0.2]], ", "[0.6]], ", 14, "block (1, 2) has 1"},
		{", [0.4, 0.7]]]", "]]", 14, "row 2 has 1"},
		{"0.8", "8e11", 8, "at most 1000000000000 events"},
		{"  step_length: 10\n", "", 10, "needs step_length"},
		{"model: inhom-poisson", "model: poisson", 13, "step_length does not apply"},
		{"model: inhom-poisson", "preset: ladder-poisson", 14, "baseline does not apply"},
		{"model: inhom-poisson", "model: inhom-hawkes", 10, "needs excitation and decay"},
		{"inhom-poisson", hawkes + "[[1, 0], [0, 0]]", 13, "excitation must be in [0, 1), got 1"},
		{"inhom-poisson", hawkes + "0.5", 13, "2 by 2"},
		{"inhom-poisson", "inhom-poisson\n  undirected: true", 10, "same values"},
		{"inhom-poisson", "inhom-poisson\n  switch: {share: 0.1, at: 300}", 10, "a time in (0, T = 200)"},
		{"inhom-poisson", "inhom-poisson\n  receivers: 50", 12, "receivers needs bipartite: true"},
		{"inhom-poisson", "inhom-poisson\n  bipartite: true\n  receiver_K: 3", 16, "2 by 3"},
		{"inhom-poisson", "inhom-poisson\n  bipartite: true\n  undirected: true", 12, "cannot be undirected"},
		{"inhom-poisson", "auto", 11, "unknown model"},
		{", label: online-random", "", 17, "two estimators are labelled"},
		{"- batch", "- {method: batch, alpha: 0.7}", 18, "alpha does not apply to batch"},
		{"- batch", "- zero", 18, "needs data"},
		{"- batch", "- {label: x}", 18, "needs method"},
		{"init: random", "K: auto", 17, "cannot choose K"},
		{"init: random", "model: dc-hawkes", 17, "cannot fit dc-hawkes"},
		{"init: random", "model: poisson, steps: 2", 17, "use inhom-poisson"},
		{"box, x: rho", "line, x: time", 20, "add checkpoints"},
		{"x: rho", "x: time", 20, "kind line or runs"},
		{"x: rho", "x: rho, reference: bath", 20, `did you mean "batch"`},
		{"x: rho", "x: rho, name: ../up", 20, "names files"},
		{"y: ari, color: estimator}", "y: regret}\nscores: elbo", 20, "add it to scores"},
		{"figures:", "quick: {grid: {K: 3}}\nfigures:", 19, "3 by 3"},
		{"figures:", "data: {file: a}\nfigures:", 19, "not both"},
		{"figures:", "---\nfigures:", 19, "second YAML document"},
		{"0.15]", "0.15", 7, "invalid YAML"},
		{"sparsity", "a\ntitle: a: b", 2, "invalid YAML"},
		{"name", "```yaml\nname", 1, "Markdown fence"},
		{"  K: 2", "\tK: 2", 6, "indented with a tab"},
		{"sparsity", "“sparsity”", 1, "curly quotes"},
		{"sparsity", "“a: b”", 1, "curly quotes"},
		{"  - batch", "  – batch", 18, "long dash"},
		{"K: 2", "K:\u00a02", 6, "non-breaking"},
		{"  K: 2", "  \u00a0K: 2", 6, "non-breaking"},
		{"sparsity", "sp\xe4rlich", 1, "save the file as UTF-8"},
	} {
		wantFault(t, edit(t, example, c.old, c.new), c.line, c.cause)
	}
	wantFault(t, "grid:\n  n: 3\n  K: 4\n  T: 1\ntruth: {preset: planted}\nestimators: batch", 3, "K must be at most n = 3, got 4")
	wantFault(t, "# nothing\n", 0, "empty")
	wantFault(t, "- a", 1, "keys and values")
	wantFault(t, strings.Repeat("#", maxBytes+1), 0, "bytes long")
	wantFault(t, edit(t, dataExample, "batch", "oracle"), 4, "needs the truth")
	wantFault(t, edit(t, dataExample, "batch", "online"), 4, "cannot fit dc-hawkes")
	wantFault(t, edit(t, dataExample, "batch", "{method: batch, model: inhom-poisson}"), 4, "needs steps")
	wantFault(t, edit(t, dataExample, "dT: 1, ", ""), 2, "needs K and dT")
	wantFault(t, edit(t, dataExample, "train_share", "horizon"), 2, "need a test period")
}

func TestAliasesCannotGrowWithoutLimit(t *testing.T) {
	wantFault(t, "grid: &g {<<: *g}", 1, "into itself")
	merges := "grid:\n  <<: [&m0 {n: 5}"
	for i := range 30 {
		merges += fmt.Sprintf(", &m%d {<<: [*m%d, *m%[2]d]}", i+1, i)
	}
	wantFault(t, merges+"]", 2, "aliases")
	many := func(item string) string { return strings.Repeat(", "+item, 99) }
	wantFault(t, "truth: {baseline: [&row [&block [1"+many("1")+"]"+many("*block")+"]"+many("*row")+"]}", 1, "aliases")
}

func TestSpellingsOfOneStudyAgree(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, mark).NewEncoder().String(example)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := mustParse(t, example).YAML()
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + example,
		"CRLF":            strings.ReplaceAll(example, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(example, "\n", "\r"),
		"UTF-16LE":        utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":        utf16(unicode.BigEndian, unicode.UseBOM),
		"bare UTF-16LE":   utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"bare UTF-16BE":   utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"directive":       "# a study\n%YAML 1.2\n---\n" + example,
		"markers":         "---\n" + example + "---\n",
		"numbers":         edit(t, example, "0.02", "2e-2", "n: 200", "n: 2e2", "T: 200", "T: [0200]"),
		"alias":           edit(t, example, "n: 200", "n: &size 200", "T: 200", "T: *size"),
		"merge":           edit(t, example, "  n: 200", "  <<: [{n: 200, K: 9}, {n: 7}]"),
	} {
		if got := mustParse(t, text).YAML(); got != want {
			t.Errorf("%s gives\n%s", name, got)
		}
	}
}

func TestRangesHitTheirDecimalValues(t *testing.T) {
	s := mustParse(t, edit(t, example, "[0.02, 0.05, 0.15]", "{from: 0.1, to: 0.7, by: 0.1}"))
	var got []float64
	for _, c := range s.Cells() {
		got = append(got, c.Simulation.Rho)
	}
	if want := []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// checkRoundTrip makes sure that a study's own YAML gives the same study.
func checkRoundTrip(t *testing.T, s *Study) {
	t.Helper()
	again, err := Parse("other.yaml", []byte(s.YAML()))
	if err != nil {
		t.Fatalf("%v in\n%s", err, s.YAML())
	}
	if again.YAML() != s.YAML() || !reflect.DeepEqual(again.Cells(), s.Cells()) || !reflect.DeepEqual(again.Settings(), s.Settings()) {
		t.Fatalf("the study\n%s\ncame back as\n%s", s.YAML(), again.YAML())
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(example))
	f.Add([]byte(dataExample))
	f.Add([]byte(sweepExample))
	f.Add([]byte("grid: {n: 9, K: 2, T: 5}\ntruth: {preset: planted, model: dc-hawkes}\nestimators: {method: batch, K: auto, label: 'null'}\ntitle: \" a\\n\""))
	for _, b := range Builtins() {
		f.Add([]byte(b.YAML))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		s, err := Parse("study.yaml", text)
		if err != nil {
			if _, ok := errors.AsType[*events.InputError](err); !ok {
				t.Fatalf("%v is no InputError", err)
			}
			return
		}
		checkRoundTrip(t, s)
		checkRoundTrip(t, s.Quick())
	})
}
