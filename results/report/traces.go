package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/internal/sample"
	"github.com/netpp/netpp/results/report/internal/chart"
)

// curve collects one score along the traces of one group.
//
// Runs are matched by window. A batch fit has none, so its runs are matched
// by iteration, and one that has stopped keeps its last score: the mean would
// otherwise drift towards the slow runs.
type curve struct {
	figure *figure
	group  *group
	score  string

	run    []checkpoint // of the run being read
	runs   [][]chart.Point
	steps  map[int64]*step
	finals clusteredMean // the last scores of the batch runs so far

	member  groupKey // the last of the group's members that was read
	members int
	thinned bool
}

// checkpoint is a point of a trace. Its place is its window, or its iteration from 0.
type checkpoint struct {
	place     int64
	iteration bool
	x, y      float64
}

type step struct {
	x sample.Moments
	y clusteredMean
}

// readTraces fills the curves of the study's figures in one pass, after one over the runs.
func (s *study) readTraces(all []*figure) error {
	wanted := map[*group][]*curve{}
	for _, f := range all {
		for g, curves := range f.curves {
			if f.study == s {
				wanted[g] = append(wanted[g], curves...)
			}
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	var open []*curve
	var last groupKey
	replicate := int64(-1)
	endRun := func() {
		for _, c := range open {
			c.endRun(last, replicate)
		}
	}
	for row, err := range results.ReadTraces(s.dir) {
		if err != nil {
			return err
		}
		if key := s.keyOf(row.Key, row.Replicate); key != last || row.Replicate != replicate {
			endRun()
			last, replicate, open = key, row.Replicate, nil
			if _, skipped := slices.BinarySearch(s.skipped[key], replicate); !skipped {
				open = wanted[s.byKey[key]]
			}
		}
		for _, c := range open {
			c.add(&row.Point)
		}
	}
	endRun()
	return nil
}

func (c *curve) add(point *results.Point) {
	y, present := scoreColumn(c.score).Number(&point.Scores)
	next := checkpoint{place: int64(len(c.run)), iteration: point.Window == nil, x: point.Time, y: y}
	if !next.iteration {
		next.place = *point.Window
	}
	switch c.figure.X {
	case "share_read":
		next.x = point.ShareRead
	case timingScore:
		next.x, present = *cmp.Or(point.FitSeconds, new(0.0)), present && point.FitSeconds != nil
	case "window":
		next.x, present = float64(next.place), present && !next.iteration
	}
	switch last := len(c.run) - 1; {
	case !present:
	case c.figure.LogX && next.x <= 0:
		c.figure.note("Checkpoints at 0 are off the log axis.")
	case next.iteration && last >= 0 && c.run[last].x == next.x:
		c.run[last].y = y // iterations that end at one time show as the last
	default:
		c.run = append(c.run, next)
	}
}

func (c *curve) endRun(member groupKey, replicate int64) {
	run := c.run
	if c.run = nil; c.members == 0 || member != c.member {
		c.member, c.members = member, c.members+1
	}
	switch {
	case len(run) == 0:
	case c.figure.eachRun:
		if len(c.runs)*c.group.members < maxRuns*c.members { // each pooled member gets its share
			c.runs = append(c.runs, mapped(c.thin(run), func(m checkpoint) chart.Point { return chart.Point{X: m.x, Y: m.y} }))
		}
	case run[0].iteration:
		c.addIterations(run, replicate)
	default:
		c.addWindows(run, replicate)
	}
	if c.thinned {
		c.figure.note("Long traces are thinned to about %d checkpoints.", maxPoints)
	}
}

// thin keeps at most maxPoints of a run, evenly spread along the axis.
func (c *curve) thin(run []checkpoint) []checkpoint {
	if len(run) <= maxPoints {
		return run
	}
	c.thinned = true
	if !c.figure.LogX {
		return thin(run, maxPoints)
	}
	kept := make([]checkpoint, maxPoints)
	for i := range kept {
		kept[i] = run[int(math.Round(math.Pow(float64(len(run)), float64(i)/(maxPoints-1))))-1]
	}
	return slices.Compact(kept)
}

// addWindows lets the first run choose the windows if there are too many, so
// that every point drawn is a mean over all runs that have it.
func (c *curve) addWindows(run []checkpoint, replicate int64) {
	if len(c.steps) == 0 {
		for _, m := range c.thin(run) {
			c.steps[m.place] = &step{y: c.group.newMean()}
		}
	}
	for _, m := range run {
		if c.steps[m.place] == nil {
			if c.thinned = c.thinned || len(c.steps) >= 2*maxPoints; c.thinned {
				continue
			}
			c.steps[m.place] = &step{y: c.group.newMean()}
		}
		c.steps[m.place].x.Add(m.x)
		c.steps[m.place].y.add(replicate, m.y)
	}
}

func (c *curve) addIterations(run []checkpoint, replicate int64) {
	if len(c.steps) > 0 && len(c.steps) != len(run) {
		c.figure.note("A batch fit that has stopped keeps its last score in the mean.")
	}
	for _, m := range run {
		if c.steps[m.place] == nil {
			c.steps[m.place] = &step{y: c.finals.clone()}
		}
		c.steps[m.place].x.Add(m.x)
		c.steps[m.place].y.add(replicate, m.y)
	}
	final := run[len(run)-1].y
	for place := len(run); place < len(c.steps); place++ {
		c.steps[int64(place)].y.add(replicate, final)
	}
	c.finals.add(replicate, final)
}

func (c *curve) drawable() bool { return len(c.runs)+len(c.steps) > 0 }

func (c *curve) means() (points []chart.Point) {
	for _, s := range c.steps {
		points = append(points, chart.Point{X: s.x.Mean, Y: s.y.Mean, Spread: c.figure.halfBand(s.y.stat())})
	}
	slices.SortFunc(points, func(a, b chart.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	return points
}
