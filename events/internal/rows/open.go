package rows

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/netpp/netpp/events/internal/budget"
)

// A container is a format other than text. One that holds rows gives a *Table;
// one that holds another file opens that in turn.
type container struct {
	magic  string
	offset int // of magic in the file
	open   func(*Input, *content) (Reader, error)
}

func containers() []container {
	return []container{
		{"PAR1\x15", 0, openParquet}, // the 0x15 begins a page header or the footer
		{"ARROW1", 0, openArrowFile},
		{"\xff\xff\xff\xff", 0, openArrowStream},
		{"PK\x03\x04", 0, openZip},
		{"PK\x05\x06", 0, openZip},
		{"ustar\x00", 257, openTar},
		{"ustar  \x00", 257, openTar},
	}
}

// refused says what to do with formats that are not read, by the bytes that they begin with.
var refused = map[string]string{
	"\xd0\xcf\x11\xe0":        "an .xls workbook, or one with a password; save it as .xlsx or CSV",
	"7z\xbc\xaf":              "a 7z archive; unpack it",
	"Rar!\x1a":                "a RAR archive; unpack it",
	"\x04\x22\x4d\x18":        "compressed with lz4; unpack it",
	"PARE\x15":                "encrypted Parquet; save it without encryption",
	"FEA1\x00":                "Feather version 1; save it as version 2",
	"SQLite format 3\x00":     "an SQLite database; export the table as CSV",
	"\x89HDF":                 "HDF5; export the table as CSV or Parquet",
	"\x93NUMPY":               "a NumPy array; save it with numpy.savetxt",
	"X\n\x00\x00":             "an R object; save the table with write.csv",
	"RDX2\n":                  "an R workspace; save the table with write.csv",
	"RDX3\n":                  "an R workspace; save the table with write.csv",
	"\x80\x04\x95":            "a Python pickle; save the table as CSV or Parquet",
	"\x80\x05\x95":            "a Python pickle; save the table as CSV or Parquet",
	"%%MatrixMarket":          "a Matrix Market file, which has no times",
	"<?xml ":                  "XML; export its events as CSV",
	"<!DOCTYPE ":              "a web page, perhaps from a download that failed",
	"<!doctype ":              "a web page, perhaps from a download that failed",
	"version https://git-lfs": "a Git LFS pointer; fetch its content with git lfs pull",
}

// maxLayers is the most archives and compressions that may lie around a table.
const maxLayers = 4

// Input is an open file of rows.
type Input struct {
	Reader
	// Notes says which part of an archive, folder or workbook is read.
	Notes []string

	charset encoding.Encoding // or nil
	memory  *budget.Budget
	packed  int64 // the size of the outermost file, or of what has been read of it
	layers  int
	closers []io.Closer
}

// Open finds the rows of r, in the container that its content shows. If r is an
// open folder, they are those of its Parquet files. The caller closes the Input, and r.
func Open(r io.Reader, charset encoding.Encoding, memory *budget.Budget) (*Input, error) {
	in := &Input{charset: charset, memory: memory}
	var err error
	if folder, ok := folderOf(r); ok {
		in.Reader, err = in.openFolder(folder)
	} else {
		in.Reader, err = in.open(in.outermost(r))
	}
	if err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

// Close releases the files that Open made or opened.
func (in *Input) Close() {
	for _, closer := range slices.Backward(in.closers) {
		_ = closer.Close() // all were only read from, or are scratch
	}
	in.closers = nil
}

func (in *Input) note(format string, args ...any) {
	in.Notes = append(in.Notes, fmt.Sprintf(format, args...))
}

func (in *Input) open(r io.Reader) (Reader, error) {
	c, err := in.decompress(r)
	if err != nil {
		return nil, err
	}
	for _, format := range containers() {
		if strings.HasPrefix(c.head[min(format.offset, len(c.head)):], format.magic) {
			return format.open(in, c)
		}
	}
	for magic, what := range refused {
		if strings.HasPrefix(c.head, magic) {
			return nil, errors.New("the file is " + what)
		}
	}
	text := bufio.NewReaderSize(decode(c.Reader, c.head, in.charset), pieceSize)
	if isJSON(text) {
		return openJSON(text, in.memory)
	}
	return newText(text), nil
}

// Copy writes the content of r without its compression. Of an open folder it
// writes the name and the bytes of each Parquet file.
func Copy(w io.Writer, r io.Reader) error {
	if folder, ok := folderOf(r); ok {
		return copyFolder(w, folder)
	}
	in := &Input{}
	c, err := in.decompress(in.outermost(r))
	if err == nil {
		_, err = io.Copy(w, c.Reader)
	}
	return err
}

// failure returns err unless it is the end of the input.
func failure(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// quoteAll lists the first few names for a message.
func quoteAll(names []string) string {
	const most = 8
	var quoted []string
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
