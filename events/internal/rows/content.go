package rows

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// content is the bytes of a file, or of a file inside another.
type content struct {
	*bufio.Reader
	head string            // the first bytes that have come
	file *io.SectionReader // the same bytes at random access, or nil
}

// newContent waits for no more bytes than the shortest event takes.
func newContent(r io.Reader) (*content, error) {
	c := &content{Reader: bufio.NewReaderSize(stickyReader(r), pieceSize)}
	c.file, _ = r.(*io.SectionReader)
	if file, ok := r.(regularFile); ok {
		c.file = file.whole
	}
	_, err := c.Peek(len("1 2 3\n"))
	head, _ := c.Peek(min(c.Buffered(), 512)) // cannot fail
	c.head = string(head)
	return c, failure(err)
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// stickyReader repeats the first error of r, which a peek would otherwise use up.
func stickyReader(r io.Reader) io.Reader {
	var err error
	return readerFunc(func(p []byte) (n int, _ error) {
		if err == nil {
			n, err = r.Read(p)
		}
		return n, err
	})
}

type regularFile struct {
	io.Reader
	whole *io.SectionReader
}

// outermost prepares to read the file that the user named, and keeps track of its size.
func (in *Input) outermost(r io.Reader) io.Reader {
	if file, ok := r.(*os.File); ok {
		info, err := file.Stat()
		if at, seekErr := file.Seek(0, io.SeekCurrent); err == nil && seekErr == nil && info.Mode().IsRegular() {
			in.packed = info.Size() - at
			return regularFile{file, io.NewSectionReader(file, at, in.packed)}
		}
	}
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		in.packed += int64(n)
		return n, err
	})
}

// maxScratch is the most bytes that are copied to a scratch file.
const maxScratch = 4 << 30

// randomAccess serves the formats whose index is at their end. What comes from
// a pipe or out of another file is first copied to a scratch file.
func (in *Input) randomAccess(c *content) (*io.SectionReader, error) {
	if c.file != nil {
		return c.file, nil
	}
	file, err := os.CreateTemp("", "netpp-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a scratch copy of the file: %s", err.Error())
	}
	_ = os.Remove(file.Name()) // so that no kill leaves it behind; on Windows this fails, and Close removes it
	in.closers = append(in.closers, scratchFile{file})
	size, err := io.Copy(file, io.LimitReader(c.Reader, maxScratch+1))
	if path, ok := errors.AsType[*fs.PathError](err); ok && path.Path == file.Name() {
		err = fmt.Errorf("cannot make a scratch copy of the file in %s: %w", os.TempDir(), path.Err)
	} else if size > maxScratch {
		err = fmt.Errorf("a table or an archive that is piped or packed may have at most %d bytes; save it as a file of its own", int64(maxScratch))
	}
	return io.NewSectionReader(file, 0, size), err
}

type scratchFile struct{ *os.File }

func (f scratchFile) Close() error { return errors.Join(f.File.Close(), os.Remove(f.Name())) }
