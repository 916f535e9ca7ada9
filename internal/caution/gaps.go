package caution

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	// longGap is the share of the observed time from which a gap counts. Shorter
	// ones are taken for part of the process, as nights in a week are.
	longGap = 0.1
	// silentShare is the share that long gaps must reach together. A third lowers every rate by a factor of 1.5.
	silentShare = 1.0 / 3
	// byChance bounds the probability that events at a steady rate leave such a gap.
	byChance = 1e-6
	// Events beyond the long gaps are strays if they are at most fewStrays, or strayShare of all.
	fewStrays, strayShare = 3, 0.01
)

// silence is the long gaps of a period, if they take up too much of it.
type silence struct {
	*Timing
	gaps  []Gap // in order of time
	share float64
}

// silence leaves out the gaps that the steps of the baseline's cycle can account for.
func (f *Fit) silence(t *Timing) *silence {
	s, span, cycle := &silence{Timing: t}, t.End-t.Start, float64(f.Estimate.Steps)*f.Estimate.StepLength
	for _, gap := range append(slices.Clip(t.Gaps), Gap{t.Latest, t.End, t.Events}) {
		// One of m uniform spacings exceeds a share s with probability at most m·(1 − s)^(m − 1).
		share, spacings := gap.length()/span, float64(t.Instants-1)
		if share >= longGap && gap.length() > cycle && spacings > 1 && spacings*math.Pow(1-share, spacings-1) < byChance {
			s.gaps, s.share = append(s.gaps, gap), s.share+share
		}
	}
	if s.share < silentShare || s.share >= 1 {
		return nil
	}
	slices.SortFunc(s.gaps, func(a, b Gap) int { return cmp.Compare(a.From, b.From) })
	return s
}

// busiest returns the gaps on each side of the stretch with the most events.
// Where the stretch reaches the period's start or end, that gap is empty.
func (s *silence) busiest() (before, after Gap) {
	bounds := slices.Concat([]Gap{{s.Start, s.Start, 0}}, s.gaps, []Gap{{s.End, s.End, s.Events}})
	for g, next := range bounds[1:] {
		if next.Before-bounds[g].Before > after.Before-before.Before {
			before, after = bounds[g], next
		}
	}
	return before, after
}

// longGaps reports silences that dilute the rates: a stray time, a hole in the
// record, or a --start or --end far from the events.
func longGaps(f *Fit) *Caution {
	s := f.silence(&f.Fitted)
	if s == nil {
		return nil
	}
	return f.describe(s, "the observed time", fmt.Sprintf("Mean rates are therefore %s times lower than in the rest of it.", factor(1/(1-s.share))))
}

// heldOutGaps is longGaps for the test period.
func heldOutGaps(f *Fit) *Caution {
	s := f.silence(&f.HeldOut)
	if s == nil {
		return nil
	}
	return f.describe(s, "the test period", "The held-out log-likelihood is charged for the events that the fit expects in that time.")
}

func (f *Fit) describe(s *silence, period, effect string) *Caution {
	var spans, flags []string
	for _, gap := range s.gaps {
		spans = append(spans, "from "+f.Clock.Format(gap.From)+" to "+f.Clock.Format(gap.To))
	}
	c := &Caution{Kind: "long-gap", Problem: fmt.Sprintf("There is no event %s, which is %s of %s. %s", strings.Join(spans, " or "), percent(s.share), period, effect)}
	before, after := s.busiest()
	if before.length() > 0 && s.Start == 0 {
		flags = append(flags, "--start "+f.Clock.Format(before.To))
	} else if before.length() > 0 {
		flags = append(flags, "--test-from "+f.Clock.Format(before.To))
	}
	if after.length() > 0 && s.End == max(f.Fitted.End, f.HeldOut.End) {
		flags = append(flags, "--end "+f.Clock.Format(after.From))
	} else if after.length() > 0 {
		flags = append(flags, "--test-from "+f.Clock.Format(after.From))
	}
	early, late := before.Before, s.Events-after.Before
	if strays := early + late; strays == 0 || float64(strays) > max(fewStrays, strayShare*float64(s.Events)) {
		c.Advice = "If nothing was being recorded then, keep to the busiest stretch with " + strings.Join(flags, " ") + "."
		if len(s.gaps) > 1 {
			c.Advice += " If the gaps recur, as nights do, give the baseline a cycle with --steps and --step-length."
		}
		return c
	}
	if early > 0 {
		c.Problem += " The gap comes after " + f.strays(early, "the first of which is", s.First)
	}
	if late > 0 {
		c.Problem += " The gap comes before " + f.strays(late, "the last of which is", s.Latest)
	}
	c.Advice = "If such a time is a slip or stands for a missing value, mend the row, or leave it out with " + strings.Join(flags, " ") + "."
	return c
}

// strays counts the events beyond a gap, and names the outermost, at time t, as exactly as it can.
func (f *Fit) strays(n int64, which string, t float64) string {
	row := "the row at time " + f.Clock.Format(t)
	if line := f.Lines[t]; line > 0 {
		row = fmt.Sprintf("the row on line %d, at time %s", line, f.Clock.Format(t))
	}
	if n == 1 {
		return "a single event: " + row + "."
	}
	return fmt.Sprintf("only %s, %s %s.", count(n, "event"), which, row)
}
