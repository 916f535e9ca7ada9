package rows

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
)

// containers lists the formats other than text, by the bytes that they begin with.
var containers = map[string]func(io.Reader) (Reader, error){
	"PAR1\x15":         openParquet, // the 0x15 opens a page header or the footer
	"ARROW1":           openArrowFile,
	"\xff\xff\xff\xff": openArrowStream,
	"PK\x03\x04":       refuse("a zip archive or a workbook; unpack it or save it as CSV"),
	"\xd0\xcf\x11\xe0": refuse("an Excel workbook; save it as CSV"),
	"\xfd7zXZ":         refuse("compressed with xz; unpack it, or use gzip"),
	"\x28\xb5\x2f\xfd": refuse("compressed with zstd; unpack it, or use gzip"),
	"\x1f\x8b":         refuse("compressed twice; unpack it once"),
}

func refuse(what string) func(io.Reader) (Reader, error) {
	return func(io.Reader) (Reader, error) { return nil, errors.New("the file is " + what) }
}

// Open returns the rows of the container that the content shows.
func Open(r io.Reader, charset encoding.Encoding) (_ Reader, err error) {
	if r, err = Unzip(r); err != nil {
		return nil, err
	}
	in, head, err := peek(r)
	if err != nil {
		return nil, err
	}
	for magic, open := range containers {
		if strings.HasPrefix(head, magic) {
			return open(in)
		}
	}
	return &Text{in: bufio.NewReaderSize(&newlines{in: decode(in, head, charset)}, MaxLine)}, nil
}

// peek buffers r and returns its first bytes. It waits for no more than the shortest event takes.
func peek(r io.Reader) (*bufio.Reader, string, error) {
	in := bufio.NewReaderSize(r, 1<<16)
	head, err := in.Peek(len("1 2 3\n"))
	return in, string(head), failure(err)
}

// failure returns err unless it is the end of the input.
func failure(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// Unzip returns the content of r, which may be compressed with gzip or bzip2.
func Unzip(r io.Reader) (io.Reader, error) {
	raw, head, err := peek(r)
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		r, err = gzip.NewReader(raw)
		return unzipper{r}, unzipError(err)
	case strings.HasPrefix(head, "BZh") && strings.HasSuffix(head, "1A"):
		return unzipper{bzip2.NewReader(raw)}, nil
	}
	return raw, err
}

type unzipper struct{ io.Reader }

func (u unzipper) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	return n, unzipError(err)
}

func unzipError(err error) error {
	if failure(err) != nil {
		return fmt.Errorf("the compressed file is damaged or cut short: %w", err)
	}
	return err
}
