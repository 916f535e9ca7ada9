package rows

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// marks lists the byte-order marks, the longer before their prefixes.
var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", nil},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Encoding finds a character set by name. It is nil for "" and for UTF-8.
func Encoding(name string) (encoding.Encoding, error) {
	found, err := htmlindex.Get(name)
	if err != nil {
		found, _ = ianaindex.IANA.Encoding(name)
	}
	switch {
	case name == "" || found == unicode.UTF8:
		return nil, nil
	case found == nil || found == encoding.Replacement:
		return nil, fmt.Errorf("--encoding must name a character set such as utf-8, utf-16le, windows-1252 or shift_jis, got %q", name)
	}
	return found, nil
}

// decode returns the input as UTF-8. A byte-order mark overrides the given encoding.
func decode(in *bufio.Reader, head string, charset encoding.Encoding) io.Reader {
	if charset == nil && len(head) >= 4 { // UTF-16 without a mark
		switch {
		case head[0] != 0 && head[1] == 0 && head[3] == 0:
			charset = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
		case head[1] != 0 && head[0] == 0 && head[2] == 0:
			charset = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		}
	}
	for _, m := range marks {
		if strings.HasPrefix(head, m.mark) {
			charset = m.encoding
			_, _ = in.Discard(len(m.mark)) // cannot fail: the bytes are buffered
			break
		}
	}
	if charset == nil {
		return in
	}
	return charset.NewDecoder().Reader(in)
}

// Western decodes the bytes of a field that are not UTF-8 as Windows-1252. It reports
// whether the result is plausible: a word in Latin letters with a few accents.
func Western(field []byte) (string, bool) {
	var text strings.Builder
	latin, run, longest := false, 0, 0
	for len(field) > 0 {
		r, size := utf8.DecodeRune(field)
		if r == utf8.RuneError {
			r = charmap.Windows1252.DecodeByte(field[0])
		}
		if run++; r < utf8.RuneSelf {
			latin, run = latin || 'a' <= r|0x20 && r|0x20 <= 'z', 0
		}
		longest, field = max(longest, run), field[size:]
		text.WriteRune(r)
	}
	return text.String(), latin && longest <= 2 && !strings.ContainsRune(text.String(), utf8.RuneError)
}
