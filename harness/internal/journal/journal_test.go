package journal

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func write(t *testing.T, dir string, records ...Record) {
	t.Helper()
	w := NewWriter(dir)
	for _, record := range records {
		if err := w.Append(&record); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, dir string) *Index {
	t.Helper()
	x, err := Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(x.Close)
	return x
}

func payload(t *testing.T, x *Index, replicate int) string {
	t.Helper()
	record, err := x.Read("s", replicate)
	if err != nil {
		t.Fatal(err)
	}
	return string(record.Payload)
}

func TestEveryCutAndEveryFlippedByteCostsOnlyItsRecord(t *testing.T) {
	var content []byte
	for replicate := range 4 {
		content = (&Record{"s", replicate, Done, fmt.Appendf(nil, "value\t%d", replicate)}).appendTo(content)
	}
	width := len(content) / 4
	dir := t.TempDir()
	check := func(changed []byte, survives func(replicate int) bool) *Index {
		t.Helper()
		if err := os.WriteFile(filepath.Join(dir, "20260101T000000.000000-AAAAAAAA.log"), changed, 0o666); err != nil {
			t.Fatal(err)
		}
		x := load(t, dir)
		defer x.Close()
		for replicate := range 4 {
			if found := x.State("s", replicate) == Done; found != survives(replicate) {
				t.Fatalf("%q: record %d found = %v", changed, replicate, found)
			} else if found && payload(t, x, replicate) != fmt.Sprintf("value\t%d", replicate) {
				t.Fatalf("%q: record %d is wrong", changed, replicate)
			}
		}
		return x
	}
	for at := range content {
		check(content[:at], func(r int) bool { return r < at/width })
		flipped := bytes.Clone(content)
		flipped[at] ^= 0x40
		// A lost newline joins two lines.
		x := check(flipped, func(r int) bool { return r != at/width && r != (at+1)/width })
		if at < len(content)-1 && len(x.Damaged) != 1 {
			t.Fatalf("damage at byte %d went unreported", at)
		}
	}
}

func TestFirstSuccessOrLastFailureStands(t *testing.T) {
	dir := t.TempDir()
	write(t, dir,
		Record{"s", 0, Failed, []byte("a")}, Record{"s", 0, Done, []byte("b")}, Record{"s", 0, Done, []byte("c")}, Record{"s", 0, Failed, []byte("d")},
		Record{"s", 2, Failed, []byte("e")}, Record{"s", 2, Failed, []byte("f")})
	x := load(t, dir)
	if got := payload(t, x, 0) + payload(t, x, 2); got != "bf" || x.Len() != 2 {
		t.Errorf("got %q from %d runs", got, x.Len())
	}
	if x.State("s", 1) != Missing || x.State("s", 2) != Failed || x.State("other", 0) != Missing {
		t.Error("wrong states")
	}
}

func TestCompactKeepsEveryRecordOfManySegments(t *testing.T) {
	dir := t.TempDir()
	const segments = maxOpen + 20
	want := func(replicate int) string {
		if replicate == 7 {
			return strings.Repeat("long", bufferSize)
		}
		return fmt.Sprint(replicate)
	}
	for replicate := range segments {
		line := (&Record{"s", replicate, Done, []byte(want(replicate))}).appendTo(nil)
		if err := os.WriteFile(filepath.Join(dir, segmentName()), line, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := load(t, dir).Compact(); err != nil {
		t.Fatal(err)
	}
	x := load(t, dir)
	if x.Segments() != 1 || x.Len() != segments {
		t.Fatalf("%d segments hold %d runs", x.Segments(), x.Len())
	}
	for replicate := range segments {
		if payload(t, x, replicate) != want(replicate) {
			t.Fatalf("record %d changed", replicate)
		}
	}
}

func TestSyncMakesRecordsVisibleBeforeClose(t *testing.T) {
	dir := t.TempDir()
	w := NewWriter(dir)
	record := &Record{Series: "s", State: Done}
	if w.Append(record) != nil || w.Sync() != nil || load(t, dir).Len() != 1 {
		t.Error("the record is not on disk")
	}
	if w.Close() != nil || w.Append(record) == nil {
		t.Error("a closed writer took a record")
	}
}

func TestCompactLeavesOtherFilesAlone(t *testing.T) {
	dir := t.TempDir()
	notes := filepath.Join(dir, "notes.log")
	if err := os.WriteFile(notes, []byte("a user's notes\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	index, err := Load(dir)
	if err == nil {
		err = index.Compact()
	}
	if _, missing := os.Stat(notes); err != nil || missing != nil {
		t.Error(err, missing)
	}
}
