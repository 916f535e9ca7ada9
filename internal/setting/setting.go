// Package setting reads the struct tags that describe a setting, and sets its
// field from text. Studies, flags, the schema and the help all follow them.
//
//	key      the name
//	in       the interval that a number must lie in, such as "(0, 1]"
//	choices  the words that a text may be, with spaces between them
//	default  the value that takes the place of zero
//	zero     the one of the choices that stands for the zero value
//	doc      what editors and the help show
package setting

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Field is one setting of a struct.
type Field struct {
	Key   string
	Tag   reflect.StructTag
	Value reflect.Value
}

// Fields lists the settings of a struct, with those of any struct that it embeds or holds in an interface.
func Fields(v reflect.Value) (fields []Field) {
	v = reflect.Indirect(v)
	for field, value := range v.Fields() {
		if key := field.Tag.Get("key"); key != "" {
			fields = append(fields, Field{key, field.Tag, value})
		} else if field.Anonymous {
			fields = append(fields, Fields(value)...)
		} else if value.Kind() == reflect.Interface && !value.IsNil() {
			fields = append(fields, Fields(value.Elem())...)
		}
	}
	return fields
}

// Choices returns the words that the field may be, or none if it takes any.
func (f Field) Choices() []string { return strings.Fields(f.Tag.Get("choices")) }

// Set parses text into a field that holds one value.
func (f Field) Set(text string) error {
	switch v := f.Value; v.Kind() {
	case reflect.String:
		if choices := f.Choices(); len(choices) > 0 && !slices.Contains(choices, text) {
			return Unknown(f.Key, text, choices)
		}
		if text == f.Tag.Get("zero") {
			text = ""
		}
		v.SetString(text)
	case reflect.Bool:
		value, known := map[string]bool{"true": true, "yes": true, "false": false, "no": false}[strings.ToLower(text)]
		if v.SetBool(value); !known {
			return fmt.Errorf("%s must be true or false, got %.60q", f.Key, text)
		}
	case reflect.Uint64:
		value, err := strconv.ParseUint(text, 10, 64)
		if v.SetUint(value); err != nil {
			return fmt.Errorf("%s must be a whole number from 0 to 2^64 - 1, got %.60q", f.Key, text)
		}
	default:
		return f.setNumber(text)
	}
	return nil
}

func (f Field) setNumber(text string) error {
	x, err := strconv.ParseFloat(text, 64)
	switch limits := Interval(f.Tag.Get("in")); {
	case err != nil && strings.Contains(text, ","):
		return fmt.Errorf("%s must be a number, got %.60q: write decimals with a point, thousands without a comma, and lists in [ ]", f.Key, text)
	case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
		return fmt.Errorf("%s must be a number, got %.60q", f.Key, text)
	case !limits.holds(x):
		return fmt.Errorf("%s must be %s, got %s", f.Key, limits, text)
	case f.Value.CanFloat():
		f.Value.SetFloat(x + 0) // turns −0 into 0
	case x != math.Trunc(x):
		return fmt.Errorf("%s must be a whole number, got %s", f.Key, text)
	default:
		f.Value.SetInt(int64(x))
	}
	return nil
}

// Interval is the value of an in tag. The empty one holds every number.
type Interval string

// Bounds returns the ends of the interval, and whether each is left out.
func (i Interval) Bounds() (low, high float64, openLow, openHigh bool) {
	left, right, _ := strings.Cut(string(i[1:len(i)-1]), ", ")
	low, _ = strconv.ParseFloat(left, 64)
	high, _ = strconv.ParseFloat(right, 64)
	return low, high, i[0] == '(', i[len(i)-1] == ')'
}

func (i Interval) holds(x float64) bool {
	if i == "" {
		return true
	}
	low, high, openLow, openHigh := i.Bounds()
	return (x > low || x == low && !openLow) && (x < high || x == high && !openHigh)
}

func (i Interval) String() string {
	switch i {
	case "(0, inf)":
		return "above 0"
	case "[0, inf)":
		return "0 or more"
	}
	return "in " + string(i)
}

// Unknown refuses a word that is not among the valid ones, and suggests the nearest if it is near.
func Unknown(what, word string, valid []string) error {
	short := fmt.Sprintf("%.60s", word)
	refusal := fmt.Sprintf("unknown %s %q", what, short)
	if len(valid) == 0 {
		return errors.New(refusal + ": the study has none")
	}
	distance := func(other string) int {
		edits := 2 * levenshtein.ComputeDistance(strings.ToLower(short), strings.ToLower(other))
		if strings.HasPrefix(other, short) {
			return edits - 1
		}
		return edits
	}
	nearest := slices.MinFunc(valid, func(a, b string) int { return distance(a) - distance(b) })
	// A word that needs over half of its letters changed is no typing error.
	if distance(nearest) > max(len(short), len(nearest)) && !strings.HasPrefix(nearest, short) && !strings.HasPrefix(short, nearest) {
		return fmt.Errorf("%s. The choices are %s", refusal, strings.Join(valid, ", "))
	}
	return fmt.Errorf("%s: did you mean %q? The choices are %s", refusal, nearest, strings.Join(valid, ", "))
}
