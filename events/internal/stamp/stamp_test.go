package stamp

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"
)

func TestDifferencesAreCorrectlyRounded(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var p Parser
	for range 5000 {
		var stamps [2]Stamp
		var exact [2]big.Rat
		for i := range stamps {
			text := fmt.Sprintf("%d.%09d", 1_700_000_000+rng.IntN(100), rng.IntN(1e9))
			stamps[i], _ = p.Parse([]byte(text))
			exact[i].SetString(text)
		}
		days := new(big.Rat).Sub(&exact[0], &exact[1])
		want, _ := days.Quo(days, big.NewRat(86400, 1)).Float64()
		if got := stamps[0].Sub(stamps[1]).Scale(1, 86400).Hi; got != want {
			t.Fatalf("%s − %s = %v days, want %v", exact[0].FloatString(9), exact[1].FloatString(9), got, want)
		}
	}
}

func TestDatesAgreeWithPackageTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		at := time.Unix(rng.Int64N(3e9), 0).In(time.FixedZone("", 900*(rng.IntN(97)-48)))
		for _, format := range []string{time.RFC3339, time.RFC1123Z, time.RubyDate, "1/2/06 3:04:05 PM -07:00", "20060102T150405-0700"} {
			excluded, _ := AllBut("mdy")
			got, err := (&Parser{Excluded: excluded}).Parse([]byte(at.Format(format)))
			if err != nil || got != (Stamp{Hi: float64(at.Unix())}) {
				t.Fatalf("%s gave %v, %v; want %d", at.Format(format), got, err, at.Unix())
			}
		}
	}
}

// FuzzParse checks that whatever the standard library also reads has the same value.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"1.5", "-2e3", "1700000000.123456789", "1.234,5", "2024-02-29T23:59:59.5+05:30", "Mon Jan 2 15:04:05 UTC 2006", "1/2/24 9:05 pm"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := new(Parser).Parse([]byte(text))
		if err != nil {
			return
		}
		if !(got.Hi >= -Largest && got.Hi <= Largest) {
			t.Fatalf("%q gave %v", text, got)
		}
		if want, err := strconv.ParseFloat(text, 64); err == nil && got.Hi != want {
			t.Fatalf("%q gave %v, want %v", text, got.Hi, want)
		}
		if want, err := time.Parse(time.RFC3339Nano, text); err == nil {
			if off := got.Sub(Stamp{Hi: float64(want.Unix())}).Hi*1e9 - float64(want.Nanosecond()); !(off > -0.01 && off < 1.01) {
				t.Fatalf("%q is %v ns from %v", text, off, want)
			}
		}
	})
}
