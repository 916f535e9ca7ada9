package configs

import (
	"fmt"
	"iter"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// fields yields the fields of a struct that have a YAML key, with the key.
func fields(t reflect.Type) iter.Seq2[string, reflect.StructField] {
	return func(yield func(string, reflect.StructField) bool) {
		for field := range t.Fields() {
			if key := field.Tag.Get("key"); key != "" && !yield(key, field) {
				return
			}
		}
	}
}

// interval is the value of an in tag, such as "(0, 1]".
type interval string

func (i interval) bounds() (low, high float64, openLow, openHigh bool) {
	left, right, _ := strings.Cut(string(i[1:len(i)-1]), ", ")
	low, _ = strconv.ParseFloat(left, 64)
	high, _ = strconv.ParseFloat(right, 64)
	return low, high, i[0] == '(', i[len(i)-1] == ')'
}

func (i interval) holds(x float64) bool {
	if i == "" {
		return true
	}
	low, high, openLow, openHigh := i.bounds()
	return (x > low || x == low && !openLow) && (x < high || x == high && !openHigh)
}

func (i interval) String() string {
	switch i {
	case "(0, inf)":
		return "above 0"
	case "[0, inf)":
		return "0 or more"
	}
	return "in " + string(i)
}

// patterns are the entries of an of tag that no list can hold.
var patterns = map[string]struct {
	*regexp.Regexp
	wanted string
}{
	"name": {regexp.MustCompile(fmt.Sprintf(`^[^\x00-\x1f\x7f]{1,%d}$`, maxNameLength)), fmt.Sprintf("one line of 1 to %d characters", maxNameLength)},
	"stem": {regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,99}$`), "up to 100 letters, digits, - and _, because it names files"},
}

// unknown describes a word that is not among the valid ones, and suggests the nearest if it is near.
func unknown(what, word string, valid []string) string {
	if len(valid) == 0 {
		return fmt.Sprintf("unknown %s %.60q: the study has none", what, word)
	}
	short := fmt.Sprintf("%.60s", word)
	distance := func(other string) int {
		return 2*levenshtein.ComputeDistance(strings.ToLower(short), strings.ToLower(other)) - btoi(strings.HasPrefix(other, short))
	}
	nearest := slices.MinFunc(valid, func(a, b string) int { return distance(a) - distance(b) })
	// A word that needs over half of its letters changed is no slip of the hand.
	if distance(nearest) > max(len(short), len(nearest)) && !strings.HasPrefix(nearest, short) && !strings.HasPrefix(short, nearest) {
		return fmt.Sprintf("unknown %s %q. The choices are %s", what, short, strings.Join(valid, ", "))
	}
	return fmt.Sprintf("unknown %s %q: did you mean %q? The choices are %s", what, short, nearest, strings.Join(valid, ", "))
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
