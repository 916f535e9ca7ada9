package events

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// packed returns what a compressor makes of text.
func packed[W io.WriteCloser](t testing.TB, text string, open func(io.Writer) (W, error)) string {
	t.Helper()
	var out bytes.Buffer
	w, err := open(&out)
	if err == nil {
		_, err = io.WriteString(w, text)
		err = errors.Join(err, w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func newZstd(w io.Writer) (*zstd.Encoder, error) {
	return zstd.NewWriter(w, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
}

// zipOf and tarOf archive names and contents, given in turn. Writing to memory cannot fail.
func zipOf(files ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		w, _ := archive.Create(files[i])
		_, _ = io.WriteString(w, files[i+1])
	}
	_ = archive.Close()
	return out.String()
}

func tarOf(files ...string) string {
	var out bytes.Buffer
	archive := tar.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		_ = archive.WriteHeader(&tar.Header{Name: files[i], Size: int64(len(files[i+1]))})
		_, _ = io.WriteString(archive, files[i+1])
	}
	_ = archive.Close()
	return out.String()
}

func TestPackedFilesGiveTheSameLog(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	plain := contacts("%d %d %d", "")
	want := mustRead(t, plain, ReadSettings{})
	for name, data := range map[string]string{
		"zstd":        packed(t, plain, newZstd),
		"pzstd":       "\x50\x2a\x4d\x18\x04\x00\x00\x00size" + packed(t, plain, newZstd),
		"xz":          packed(t, plain, xz.NewWriter),
		"gzip twice":  zipped(zipped(plain)),
		"zip":         zipOf("data/", "", "data/README.txt", "About", "data/a.edges", plain, "__MACOSX/data/._a.edges", "junk"),
		"gzip in zip": zipOf("a.txt.gz", zipped(plain)),
		"KONECT tar":  zipped(tarOf("a/README.a", "About", "a/meta.a", "name: a", "a/out.a", plain, "a/ent.a.name", "x")),
	} {
		t.Run(name, func(t *testing.T) {
			for path, settings := range map[string]ReadSettings{save(t, data): {}, "-": {Stdin: strings.NewReader(data)}} {
				if got, err := ReadFile(path, settings); err != nil || !reflect.DeepEqual(got.Log, want.Log) {
					t.Errorf("%s gave another log, or %v", path, err)
				}
			}
			_, err := readText(data[:len(data)-9], ReadSettings{})
			wantFault(t, err, 0, "damaged or cut short")
		})
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("scratch files were left: %v", left)
	}
}

func TestPackedFilesThatAreRefused(t *testing.T) {
	plain := contacts("%d %d %d", "")
	comments := packed(t, strings.Repeat("#"+strings.Repeat("x", 1<<19)+"\n", 2), newZstd)
	for words, data := range map[string]string{
		`2 files that could hold the table: "a.csv", "b.csv"`: zipOf("a.csv", plain, "b.csv", plain),
		"archive is empty":             zipOf(),
		"other than an .xlsx":          zipOf("mimetype", "", "META-INF/manifest.xml", ""),
		"limit of 4 layers":            zipped(zipOf("a", zipped(zipped(zipped(plain))))),
		"limit of 2000 times its size": packed(t, plain, newZstd) + strings.Repeat(comments, 100),
		"window of the compression":    "\xfd7zXZ\x00......\x02\x00\x21\x01\x28\x00\x00\x00",
		"window":                       "\x28\xb5\x2f\xfd\x00\xb0\x01\x00\x00",
		"save it as .xlsx":             "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
		"an R object":                  zipped("X\n\x00\x00\x00\x03"),
		"git lfs pull":                 "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 12\n",
	} {
		_, err := readText(data, ReadSettings{})
		if wantFault(t, err, 0, words); err != nil && strings.Contains(err.Error(), "damaged") {
			t.Errorf("a sound file was called damaged: %v", err)
		}
	}
}
