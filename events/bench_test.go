package events

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

// BenchmarkRead reads files of two sizes on one network of 1,000 nodes and 25,000 pairs.
func BenchmarkRead(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, kind := range []struct {
		name string
		row  func(sender, receiver, e int) string
	}{
		{"snap", func(i, j, e int) string { return fmt.Sprint(i, j, 1_200_000_000+7*e) }},
		{"unsorted", func(i, j, _ int) string { return fmt.Sprint(i, j, 1_200_000_000+rng.IntN(1e8)) }},
		{"floats", func(i, j, e int) string { return fmt.Sprintf("%d,%d,%v", i, j, (float64(e)+rng.Float64())/1e4) }},
		{"names-and-dates", func(i, j, e int) string {
			return fmt.Sprintf("user%d,user%d,%s", i, j, time.Unix(int64(1_200_000_000+7*e), 0).UTC().Format(time.DateTime))
		}},
	} {
		for _, size := range []int{300_000, 3_000_000} {
			b.Run(fmt.Sprintf("%s/%d", kind.name, size), func(b *testing.B) {
				path := save(b, lines(size, func(e int) string {
					i := rng.IntN(1000)
					return kind.row(i, (i+1+37*rng.IntN(25))%1000, e)
				}))
				b.ReportAllocs()
				for b.Loop() {
					if f, err := ReadFile(path, ReadSettings{}); err != nil || len(f.Times) != size {
						b.Fatal("the file was not read whole: ", err)
					}
				}
				b.ReportMetric(float64(size*b.N)/b.Elapsed().Seconds(), "events/s")
			})
		}
	}
}
