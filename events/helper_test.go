package events

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
)

func readText(text string, settings ReadSettings) (*File, error) {
	settings.Stdin = strings.NewReader(text)
	return ReadFile("-", settings)
}

func mustRead(t testing.TB, text string, settings ReadSettings) *File {
	t.Helper()
	f, err := readText(text, settings)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// spell lists a file's events as "sender>receiver@time".
func spell(f *File) string {
	var all []string
	for e, p := range f.Pairs {
		all = append(all, fmt.Sprintf("%s>%s@%v", f.Names[f.Network.Senders[p]], f.Names[f.Network.Receivers[p]], f.Times[e]))
	}
	return strings.Join(all, " ")
}

// wantFault checks that err is an InputError at the line, and has the words.
func wantFault(t *testing.T, err error, line int, words string) {
	t.Helper()
	fault, ok := errors.AsType[*InputError](err)
	if !ok || fault.Line != line || !strings.Contains(fault.Cause, words) {
		t.Errorf("want an input error at line %d with %q, got %v", line, words, err)
	}
}

func wantNote(t *testing.T, notes []string, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(notes, "\n"), words) {
		t.Errorf("want a note with %q, got %q", words, notes)
	}
}

func save(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func encoded(charset encoding.Encoding, text string) string {
	text, err := charset.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return text
}

func columns(list string) ReadSettings { return ReadSettings{Columns: strings.Split(list, ",")} }
