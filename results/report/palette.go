package report

import (
	"fmt"
	"hash/crc32"
	"image/color"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/netpp/netpp/results/report/internal/chart"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

var (
	grey            = rgb(0x444444)
	dashes          = [][]vg.Length{nil, {5, 2.5}, {1.5, 2}, {7, 2, 1.5, 2}, {3, 1.5}}
	referenceDashes = []vg.Length{9, 3}
)

// knownPens are Okabe and Ito's colours, which stay apart with any colour vision.
var knownPens = map[string]chart.Pen{
	"online":        {Color: rgb(0xD55E00)},
	"online-random": {Color: rgb(0xE69F00), Dashes: dashes[4]},
	"incremental":   {Color: rgb(0x0072B2), Dashes: dashes[1]},
	"batch":         {Color: rgb(0x009E73), Dashes: dashes[3]},
	"oracle":        {Color: rgb(0x333333), Dashes: dashes[2]},
	"known-rates":   {Color: rgb(0x555555), Dashes: dashes[4]},
	"spectral":      {Color: rgb(0xCC79A7)},
	"pensky-zhang":  {Color: rgb(0x56B4E9)},
}

// otherColors are from Paul Tol's muted scheme.
var otherColors = []uint32{0x332288, 0x882255, 0x999933, 0x44AA99, 0xAA4499, 0x117733, 0xCC6677, 0x888888}

var number = regexp.MustCompile(`[0-9.]+`)

// estimatorPens gives each label a pen for all of the study's figures. A known label has its own,
// and the only label of a known method has the method's. Three or more labels that differ only in a
// number take an ordered scale. Any other takes the colour that its name hashes to, in every study,
// or the next free one if two names meet.
func estimatorPens(groups []*group) map[string]chart.Pen {
	pens := map[string]chart.Pen{}
	estimators := levels(groups, estimatorColumn)
	stem := func(g *group) string { return number.ReplaceAllString(g.key.Estimator, "0") }
	scale := 0
	for _, first := range distinct(estimators, stem) {
		family := slices.DeleteFunc(slices.Clone(estimators), func(g *group) bool { return stem(g) != stem(first) })
		if pen, known := knownPens[first.key.Estimator]; known {
			pens[first.key.Estimator] = pen
		} else if pen, known := knownPens[first.key.Method]; known && !slices.ContainsFunc(estimators, func(g *group) bool {
			return g != first && (g.key.Method == first.key.Method || g.key.Estimator == first.key.Method)
		}) {
			pens[first.key.Estimator] = pen
		} else if len(family) >= 3 {
			scale++
			for i, g := range family {
				pens[g.key.Estimator] = orderedPen(scale, i, len(family))
			}
		}
	}
	uses := make([]int, len(otherColors))
	others := 0
	for _, g := range estimators {
		if _, done := pens[g.key.Estimator]; done {
			continue
		}
		round := others / len(otherColors)
		slot := int(crc32.ChecksumIEEE([]byte(g.key.Estimator)) % uint32(len(otherColors)))
		for uses[slot] > round {
			slot = (slot + 1) % len(otherColors)
		}
		uses[slot]++
		others++
		pens[g.key.Estimator] = chart.Pen{Color: rgb(otherColors[slot]), Dashes: dashes[round%len(dashes)]}
	}
	return pens
}

// orderedScales run from dark to light through several hues, so that neighbours differ in both.
// They follow matplotlib's viridis and plasma, without the palest yellow.
var orderedScales = [][]uint32{
	{0x440154, 0x2D62A8, 0x2FB47C, 0xD8D219},
	{0x0D0887, 0x9C179E, 0xED6950, 0xF2C51E},
}

// orderedPen is the pen of the i-th of count ordered values. Scales of different number look different.
func orderedPen(scale, i, count int) chart.Pen {
	stops := mapped(orderedScales[scale%len(orderedScales)], rgb)
	position := float64(i) / float64(max(1, count-1))
	if count < 4 { // few values can do without the faintest
		position *= 0.8
	}
	return chart.Pen{Color: chart.Gradient(stops, position), Dashes: dashes[(i+scale/len(orderedScales))%len(dashes)]}
}

// firstCommunityColors are Okabe and Ito's, without their yellow and black, and then Paul Tol's.
var firstCommunityColors = []uint32{0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0xD55E00, 0x56B4E9, 0x332288, 0x999933, 0x882255, 0x8C6D31}

// communityColor returns the i-th of an endless list of colours. After the first few,
// hues step by the golden angle, which keeps neighbours apart, and lightness takes turns.
func communityColor(i int) color.NRGBA {
	if i < len(firstCommunityColors) {
		return rgb(firstCommunityColors[i])
	}
	const goldenAngle, chroma = 2.399963, 62
	sin, cos := math.Sincos(goldenAngle * float64(i))
	r, g, b := color.YCbCrToRGB(uint8(95+35*(i%3)), uint8(128+chroma*cos), uint8(128+chroma*sin))
	return color.NRGBA{r, g, b, 0xff}
}
