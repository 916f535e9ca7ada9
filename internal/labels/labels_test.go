package labels

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/events"
)

// agreements counts the pairs of nodes that are together in both labellings.
func agreements(a, b []int) (pairs float64) {
	for i := range a {
		for j := range i {
			if a[i] == a[j] && b[i] == b[j] {
				pairs++
			}
		}
	}
	return pairs
}

// information is the mutual information, as a mean over nodes.
func information(a, b []int) (total float64) {
	for i := range a {
		var both, inA, inB float64
		for j := range a {
			if a[i] == a[j] && b[i] == b[j] {
				both++
			}
			if a[i] == a[j] {
				inA++
			}
			if b[i] == b[j] {
				inB++
			}
		}
		total += math.Log(both*float64(len(a))/(inA*inB)) / float64(len(a))
	}
	return total
}

// permuted returns the mean of an index over all orders of b[from:].
func permuted(index func(a, b []int) float64, a, b []int, from int) (mean float64) {
	if from == len(b) {
		return index(a, b)
	}
	for i := from; i < len(b); i++ {
		b[from], b[i] = b[i], b[from]
		mean += permuted(index, a, b, from+1) / float64(len(b)-from)
		b[from], b[i] = b[i], b[from]
	}
	return mean
}

func TestScoresAreAdjustedByTheMeanOverAllPermutations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		a, b := make([]int, 7), make([]int, 7)
		for i := range a {
			a[i], b[i] = random.IntN(3), 2*random.IntN(4)
		}
		for name, c := range map[string][2]func(a, b []int) float64{"ARI": {ARI, agreements}, "AMI": {AMI, information}} {
			score, index := c[0], c[1]
			chance := permuted(index, a, b, 0)
			if got, want := score(a, b), (index(a, b)-chance)/((index(a, a)+index(b, b))/2-chance); !(math.Abs(got-want) < 1e-10) {
				t.Errorf("%s of %v and %v is %g, want %g", name, a, b, got, want)
			}
		}
	}
}

func TestScoresAtTheExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	a, b := make([]int, 200_000), make([]int, 200_000)
	for i := range a {
		a[i], b[i] = random.IntN(3), random.IntN(500)
	}
	for name, c := range map[string]struct {
		a, b []int
		want float64
	}{
		"one class in both": {[]int{0, 0, 0}, []int{2, 2, 2}, 1},
		"singletons":        {[]int{0, 1, 2}, []int{2, 0, 1}, 1},
		"one community":     {[]int{0, 0, 0, 0}, []int{0, 0, 1, 1}, 0},
		"one against all":   {[]int{0, 0, 0}, []int{0, 1, 2}, 0},
		"unrelated":         {a, b, 0},
	} {
		if ari, ami := ARI(c.a, c.b), AMI(c.a, c.b); !(math.Abs(ari-c.want) < 1e-4 && math.Abs(ami-c.want) < 1e-4) {
			t.Errorf("%s: ARI %g and AMI %g, want %g", name, ari, ami, c.want)
		}
	}
}

func read(t *testing.T, text string) (*File, error) {
	path := filepath.Join(t.TempDir(), "labels.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestMatch(t *testing.T) {
	f, err := read(t, "node,label\n1,red\n2,blue\n3,red\n1,red\n007,green\n4,\n")
	if err != nil {
		t.Fatal(err)
	}
	k := f.Match([]string{"7", "3", "2", "1", "4"}, &events.Network{})
	if !slices.Equal(k.Of, []int{-1, 1, 0, 1, -1}) || k.Check() != nil ||
		!strings.Contains(strings.Join(k.Notes(), "\n"), `3 of 5 nodes have a label; 1 of the file's 4 names did not match a node, such as "007"`) {
		t.Errorf("got %+v with the notes %q", k, k.Notes())
	}
	communities := []int{0, 0, 1, 0, 1}
	if ari, ami := k.Scores(communities); ari != 1 || ami != 1 || !reflect.DeepEqual(k.Table(communities, 2), [][]int{{0, 2}, {1, 0}}) {
		t.Errorf("ARI %g, AMI %g and the table %v", ari, ami, k.Table(communities, 2))
	}
	twoSided := &events.Network{Bipartite: true, Receiving: []bool{false, true, true}}
	if k := f.Match([]string{"1", "1", "2"}, twoSided); !slices.Equal(k.Of, []int{-1, 1, 0}) {
		t.Errorf("the receivers match best, but the labels are %v", k.Of)
	}
	if f.Match([]string{"a", "b"}, &events.Network{}).Check() == nil {
		t.Error("labels that match no node were accepted")
	}
	if _, err := read(t, "node,label\n1,red\n1,blue\n"); err == nil || !strings.Contains(err.Error(), "two labels") {
		t.Errorf("two labels for one node give %v", err)
	}
}
