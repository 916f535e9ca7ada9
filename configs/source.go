package configs

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/netpp/netpp/events"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"gopkg.in/yaml.v3"
)

// source is the file that a study came from. It turns faults into errors that point into it.
type source struct {
	file  string
	text  []string          // by line
	lines map[string]int    // by path, such as "grid.rho.1"
	sets  []string          // the PATH=VALUE of each --set
	moved map[string]string // paths whose values are written at another
}

// moving returns the source with some paths looked up elsewhere.
func (s source) moving(moved map[string]string) *source {
	s.moved = moved
	return &s
}

// blaming returns a source that lays every fault at one key, for a study whose lists have shifted.
func (s *source) blaming(key string) *source {
	return &source{file: s.file, sets: s.sets, lines: map[string]int{"": s.lines[key]}}
}

// at reports a fault at a path, or at the nearest part above it that was written.
func (s *source) at(path, format string, args ...any) error {
	for s.lines[path] == 0 && s.moved[path] == "" && path != "" {
		path = path[:max(0, strings.LastIndexByte(path, '.'))]
	}
	return s.onLine(s.lines[cmp.Or(s.moved[path], path)], format, args...)
}

func (s *source) onLine(line int, format string, args ...any) error {
	if line < 0 && -line <= len(s.sets) {
		return &events.InputError{File: s.file, Cause: fmt.Sprintf("--set %.80s: %s", s.sets[-line-1], fmt.Sprintf(format, args...))}
	}
	return &events.InputError{File: s.file, Line: line, Cause: fmt.Sprintf(format, args...)}
}

func join(path string, part any) string { return strings.TrimPrefix(fmt.Sprint(path, ".", part), ".") }

// parse returns the root of the file's one YAML document.
func (s *source) parse(data []byte) (*yaml.Node, error) {
	text, err := s.decodeText(data)
	if err != nil {
		return nil, err
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var root *yaml.Node
	for {
		var next yaml.Node
		switch err := decoder.Decode(&next); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, s.onLine(0, "the study is empty")
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, s.syntaxError(err)
		case len(next.Content) == 0 || next.Content[0].ShortTag() == "!!null":
		case root != nil:
			return nil, s.onLine(next.Line, "a second YAML document starts here, but a file holds one study")
		default:
			root = next.Content[0]
		}
	}
}

func (s *source) decodeText(data []byte) (string, error) {
	if len(data) > maxBytes {
		return "", s.onLine(0, "a study must be at most %d bytes long", maxBytes)
	}
	// A study starts with an ASCII character, which shows UTF-16 without a byte-order mark.
	unmarked := encoding.Nop
	if zero := bytes.IndexByte(data[:min(2, len(data))], 0); zero >= 0 {
		unmarked = unicode.UTF16(unicode.Endianness(zero == 1), unicode.IgnoreBOM)
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(unmarked.NewDecoder()), data)
	if err != nil {
		return "", s.onLine(0, "the file is neither UTF-8 nor UTF-16: save it as UTF-8")
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimSuffix(string(data), "\x1a"))
	// yaml.v3 reads YAML 1.2, but refuses a directive that says so.
	text = versionDirective.ReplaceAllString(text, "$1")
	s.text = strings.Split(text, "\n")
	for i, line := range s.text {
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return "", s.onLine(i+1, "this line is not UTF-8 text: save the file as UTF-8")
		}
	}
	return text, nil
}

var (
	versionDirective = regexp.MustCompile(`^((?:[ \t]*(?:#.*)?\n|%TAG.*\n)*)%YAML[ \t]+1\.[12]\b.*`)
	syntaxLine       = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	// For these faults yaml.v3 counts lines from 0, and names the start of the enclosing list or mapping.
	structureFault = regexp.MustCompile(`^did not find expected (key|node content|','|'-'|<)`)
	tightColon     = regexp.MustCompile(`^ *\w+:[^\s/]`)
)

func (s *source) syntaxError(err error) error {
	// The parser often notices a stray character some lines away from it.
	for i, line := range s.text {
		if cause := lookalike(line); cause != "" {
			return s.onLine(i+1, "%s", cause)
		}
	}
	message, line := err.Error(), 0
	if match := syntaxLine.FindStringSubmatch(message); match != nil {
		line, _ = strconv.Atoi(match[1])
		message = message[len(match[0]):]
	}
	for i := max(line-2, 0); i < min(line+1, len(s.text)); i++ {
		if tightColon.MatchString(s.text[i]) {
			return s.onLine(i+1, "invalid YAML: a key's colon needs a space after it")
		}
	}
	if structureFault.MatchString(message) {
		return s.onLine(line+1, "invalid YAML on this line or below it: %s; check the indentation, brackets and commas", message)
	}
	return s.onLine(line, "invalid YAML: %s", message)
}

// lookalikes are what editors and word processors put in place of YAML's own marks.
var lookalikes = []struct {
	*regexp.Regexp
	cause string
}{
	{regexp.MustCompile(`^ *\t\s*[^\s#]`), "this line is indented with a tab, but YAML needs spaces"},
	{regexp.MustCompile("^```"), "this line is a Markdown fence, not YAML: delete it"},
	{regexp.MustCompile(`(^|[:\[{,-])\s*[“”„‘’«]`), curlyQuotes},
	{regexp.MustCompile(`^\s*[–—−•]\s`), "this list item starts with a long dash or a bullet, but YAML needs a plain -"},
	{regexp.MustCompile(`[\x{a0}\x{202f}\x{2009}\x{200b}\x{3000}\x{feff}]`), "this line has a non-breaking or invisible space: type a plain one"},
}

const curlyQuotes = `this line has curly quotes, but YAML needs straight ones (" or ')`

func lookalike(line string) string {
	if strings.HasPrefix(strings.TrimSpace(line), "#") {
		return ""
	}
	for _, l := range lookalikes {
		if l.MatchString(line) {
			return l.cause
		}
	}
	return ""
}

// onNode reports a fault in a node, along with any character on its line that may be the cause.
func (s *source) onNode(node *yaml.Node, format string, args ...any) error {
	cause := fmt.Sprintf(format, args...)
	if node.Line >= 1 && node.Line <= len(s.text) {
		if hint := lookalike(s.text[node.Line-1]); hint != "" && hint != cause {
			cause += " (" + hint + ")"
		}
	}
	return s.onLine(node.Line, "%s", cause)
}
