package configs

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"

	"gopkg.in/yaml.v3"

	"github.com/netpp/netpp/internal/usage"
)

// span is an axis written as a range.
type span struct {
	From  float64 `key:"from" need:"yes" doc:"The first value."`
	To    float64 `key:"to" need:"yes" doc:"No value is above this."`
	By    float64 `key:"by" in:"(0, inf)" doc:"The step. Default: 1."`
	Count int     `key:"count" in:"[2, 100000]" doc:"In place of by: the number of values, with both ends."`
	Log   bool    `key:"log" doc:"With count: equal ratios in place of equal steps."`
}

// expand lists the values of a range. Under count, an axis of whole numbers takes the nearest ones.
func (d *decoder) expand(node *yaml.Node, at place, whole bool) ([]*yaml.Node, error) {
	var s span
	if err := d.decodeStruct(node, reflect.ValueOf(&s).Elem(), at); err != nil {
		return nil, err
	}
	// The slack, and the 14 digits below, give 0.3 where 0.1 + 2·0.1 is 0.30000000000000004.
	step := cmp.Or(s.By, 1)
	count := math.Floor((s.To-s.From)/step+1e-9) + 1
	if s.Count > 0 {
		count, step = float64(s.Count), (s.To-s.From)/float64(s.Count-1)
	}
	switch {
	case s.To < s.From || s.To == s.From && s.Count > 0:
		return nil, d.onNode(node, "the range of %s must rise, got from %g to %g", at.key, s.From, s.To)
	case s.Count > 0 && s.By > 0:
		return nil, d.onNode(node, "the range of %s takes by or count, not both", at.key)
	case s.Log && (s.Count == 0 || s.From <= 0):
		return nil, d.onNode(node, "the logarithmic range of %s needs count, and from above 0", at.key)
	case count > maxCells:
		return nil, d.onNode(node, "a study can have at most %d cells, but the range of %s has %s values", maxCells, at.key, usage.Count(count))
	}
	items := make([]*yaml.Node, int(count))
	for i := range items {
		x := s.From + float64(float64(i)*step)
		if s.Log {
			x = s.From * math.Pow(s.To/s.From, float64(i)/(count-1))
		}
		if whole && s.Count > 0 {
			x = math.Round(x)
		}
		items[i] = scalar(strconv.FormatFloat(x, 'g', 14, 64))
		items[i].Line = node.Line
	}
	if whole {
		items = slices.CompactFunc(items, func(a, b *yaml.Node) bool { return a.Value == b.Value })
	}
	return items, nil
}
