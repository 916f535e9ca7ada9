package live

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/model"
)

func TestARestoredStreamIsTheUnbrokenOne(t *testing.T) {
	rows := sample()
	for _, kind := range model.Kinds() {
		settings := Settings{Spec: model.Spec{Kind: kind}, Switches: estimators.CUSUM, Undirected: kind == model.Hawkes}
		want, wantUpdates := whole(t, settings, rows)
		path := filepath.Join(t.TempDir(), "checkpoint")
		var updates recorder
		for from, to := 0, 0; from < len(rows); from, to = to, min(4*to+3, len(rows)) {
			s := must(Open(path, settings, updates.report))
			feed(t, s, rows[from:to])
			check(t, s.Save(path))
		}
		got := must(Open(path, settings, updates.report))
		check(t, got.Finish())
		if !reflect.DeepEqual(got.Estimate(), want.Estimate()) || !reflect.DeepEqual(updates, wantUpdates) {
			t.Errorf("%s: restarts changed the result", kind)
		}
		if got.Save(path) == nil {
			t.Errorf("%s: a finished stream was saved, though nothing can follow it", kind)
		}
	}
}

func TestUnusableCheckpointsAreRefusedAndKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "checkpoint")
	s := must(New(onePoisson, nil))
	feed(t, s, sample()[:300])
	check(t, s.Save(path))
	good := must(os.ReadFile(path))
	refused := func(content []byte, settings Settings, want string) {
		t.Helper()
		check(t, os.WriteFile(path, content, 0o666))
		_, err := Open(path, settings, nil)
		if !isInputError(err) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Fatalf("got %v, want an error with %q", err, want)
		}
		if !bytes.Equal(must(os.ReadFile(path)), content) {
			t.Fatal("the checkpoint was changed")
		}
	}
	for at := 0; at < len(good); at += 1 + at/8 {
		flipped := bytes.Clone(good)
		flipped[at] ^= 1
		refused(flipped, onePoisson, "damaged")
		refused(good[:at], onePoisson, "damaged")
	}
	newer := bytes.Clone(good)
	newer[len(magic)+3] = formatVersion + 1
	refused(newer, onePoisson, "newer netpp")

	for flag, change := range map[string]func(*Settings){
		"--model poisson, but now it is hawkes": func(s *Settings) { s.Spec.Kind = model.Hawkes },
		"-k 1, but now it is auto":              func(s *Settings) { s.Spec.K = 0 },
		"--window":                              func(s *Settings) { s.Window = 2 },
		"--undirected":                          func(s *Settings) { s.Undirected = true },
		"--pairs":                               func(s *Settings) { s.Pairs = [][2]string{{"a", "b"}} },
		"--switches":                            func(s *Settings) { s.Switches = estimators.CUSUM },
		"--seed":                                func(s *Settings) { s.Seed = 2 },
	} {
		settings := onePoisson
		change(&settings)
		refused(good, settings, flag)
	}
}
