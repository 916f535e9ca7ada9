package rows

import (
	"compress/bzip2"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// A file may unpack to freeUnpacked bytes, or to maxRatio times its size.
// Events shrink 3 to 30 times, and gzip can shrink nothing more than 1,032 times.
const (
	freeUnpacked = 64 << 20
	maxRatio     = 2000
)

// maxWindow is the largest window of zstd or xz: that of `zstd --long=30`.
const maxWindow = 1 << 30

// compressions lists the formats of compression, by the bytes that they begin with.
var compressions = []struct {
	name  string
	magic *regexp.Regexp // over the bytes in hexadecimal
	open  func(*content) (io.Reader, error)
}{
	{"gzip", regexp.MustCompile(`^1f8b`), func(c *content) (io.Reader, error) { return gzip.NewReader(c.Reader) }},
	{"bzip2", regexp.MustCompile(`^425a68..3141`), func(c *content) (io.Reader, error) { return bzip2.NewReader(c.Reader), nil }},
	{"xz", regexp.MustCompile(`^fd377a585a00`), openXZ},
	{"zstd", regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), func(c *content) (io.Reader, error) { // pzstd begins with a skippable frame
		return zstd.NewReader(c.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	}},
}

var errWindow = explained{fmt.Errorf("the window of the compression is larger than the limit of %d bytes; unpack the file first", maxWindow)}

// openXZ checks the first block's window, which the library would allocate whatever its size.
func openXZ(c *content) (io.Reader, error) {
	const streamHeader, lzma2 = 12, "\x21\x01" // the filter's id and length, before the code of the window
	if len(c.head) > streamHeader {
		block := c.head[streamHeader:min(len(c.head), streamHeader+4*int(c.head[streamHeader]))]
		if at := strings.LastIndex(block, lzma2) + len(lzma2); at >= len(lzma2) && at < len(block) {
			if size, err := lzma.DecodeDictCap(block[at]); err == nil && size > maxWindow {
				return nil, errWindow
			}
		}
	}
	return xz.NewReader(c.Reader)
}

// decompress undoes every compression around r.
func (in *Input) decompress(r io.Reader) (*content, error) {
	c, err := newContent(r)
	if err != nil {
		return nil, err
	}
	for _, format := range compressions {
		if !format.magic.MatchString(hex.EncodeToString([]byte(c.head))) {
			continue
		}
		if r, err = format.open(c); err != nil {
			return nil, unpackError(format.name, err)
		}
		if r, err = in.unpack(format.name, r); err != nil {
			return nil, err
		}
		return in.decompress(r)
	}
	return c, nil
}

// unpack watches over what comes out of one layer: it words the errors, and enforces the limits.
func (in *Input) unpack(format string, r io.Reader) (io.Reader, error) {
	if in.layers++; in.layers > maxLayers {
		return nil, fmt.Errorf("the file is packed in more than the limit of %d layers; unpack it", maxLayers)
	}
	var size int64
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if size += int64(n); size > max(freeUnpacked, maxRatio*in.packed) {
			return n, explained{fmt.Errorf("the file unpacks to more than the limit of %d times its size; if it does hold events, unpack it first", maxRatio)}
		}
		if err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a file cut short
			err = unpackError(format, err)
		}
		return n, err
	}), nil
}

func unpackError(format string, err error) error {
	switch {
	case isExplained(err):
		return err
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errWindow
	case errors.Is(err, zstd.ErrUnknownDictionary), strings.Contains(err.Error(), "filter"):
		return explained{fmt.Errorf("the file uses a feature of %s that is not supported (%s); unpack it first", format, err.Error())}
	}
	return damaged(format, err)
}
