package events

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
)

// listSeparators holds what may set the names of a list apart, the first that it has being the one.
const listSeparators = ";|\n,"

// splitList appends the names in a list of receivers: "bo, cy", "bo; cy",
// addresses between spaces, or a list as JSON, Python, R or SQL writes it.
// Quotes and angle brackets protect a separator. Unless commas is set, a comma
// separates only within brackets.
func splitList(names [][]byte, list []byte, commas bool) [][]byte {
	list, bracketed := unbracket(bytes.TrimSpace(list))
	separators, at := listSeparators, -1
	if bracketed {
		separators = ","
	} else if !commas {
		separators = strings.TrimSuffix(separators, ",")
	}
	var separator byte
	for i := 0; i < len(separators) && at < 0; i++ {
		separator = separators[i]
		at = indexOutside(list, separator, bracketed)
	}
	if at < 0 && (bracketed && (bytes.Contains(list, []byte("' '")) || isNumbers(list)) || isAddresses(list)) { // NumPy writes no commas
		separator = ' '
	} else if at < 0 && !bracketed {
		return append(names, list)
	}
	for len(list) > 0 {
		name := list
		if at = indexOutside(list, separator, bracketed); at >= 0 {
			name, list = list[:at], list[at+1:]
		} else {
			list = nil
		}
		if name = unquote(bytes.TrimSpace(name)); len(name) > 0 {
			names = append(names, name)
		}
	}
	return names
}

// unbracket strips the brackets of a list. Reddit's [deleted] is a name.
func unbracket(list []byte) ([]byte, bool) {
	for _, brackets := range [][2]string{{"[", "]"}, {"{", "}"}, {"c(", ")"}} {
		if inner, opened := bytes.CutPrefix(list, []byte(brackets[0])); opened && bytes.HasSuffix(inner, []byte(brackets[1])) && string(list) != "[deleted]" {
			return inner[:len(inner)-1], true
		}
	}
	return list, false
}

func isNumbers(list []byte) bool { return len(bytes.Trim(list, "0123456789 ")) == 0 }

func isAddresses(list []byte) bool {
	return bytes.IndexByte(list, ' ') > 0 && !slices.ContainsFunc(bytes.Fields(list), func(word []byte) bool { return bytes.IndexByte(word, '@') <= 0 })
}

// indexOutside finds a separator outside quotes and angle brackets. Only in a
// bracketed list is an apostrophe a quote, and only at the start of a name.
func indexOutside(list []byte, separator byte, bracketed bool) int {
	var closer byte
	for i := 0; i < len(list); i++ {
		switch c := list[i]; {
		case closer != 0 && c == '\\':
			i++
		case closer != 0:
			if c == closer {
				closer = 0
			}
		case c == separator:
			return i
		case c == '"', c == '\'' && bracketed && (i == 0 || list[i-1] == ' ' || list[i-1] == ','):
			closer = c
		case c == '<' && bytes.IndexByte(list[i:min(len(list), i+maxAddress)], '>') > 0:
			closer = '>'
		}
	}
	return -1
}

// maxAddress is the most bytes in an e-mail address with its angle brackets.
const maxAddress = 256

func unquote(name []byte) []byte {
	if len(name) < 2 || name[0] != name[len(name)-1] || name[0] != '"' && name[0] != '\'' {
		return name
	}
	var text string
	if bytes.IndexByte(name, '\\') >= 0 && json.Unmarshal(name, &text) == nil {
		return []byte(text)
	}
	return name[1 : len(name)-1]
}
