package results

import (
	"slices"

	"github.com/netpp/netpp/results/internal/sample"
)

// Summary is a row of summary.parquet: one score over the replicates of one
// cell and estimator. Failed runs count only in Failed. A group with no score
// at all, as when every run failed, has one row with no Score and no statistics.
type Summary struct {
	Key
	Score string   `json:"score,omitempty"` // a column of Scores
	Count int64    `json:"count"`           // runs that have the score
	Mean  *float64 `json:"mean,omitempty"`
	// MCSE is the Monte Carlo standard error of Mean, and nil for one run.
	MCSE *float64 `json:"mcse,omitempty"`
	// The quartiles interpolate as R's quantile does by default (type 7).
	Median *float64 `json:"median,omitempty"`
	Q1     *float64 `json:"q1,omitempty"`
	Q3     *float64 `json:"q3,omitempty"`
	Failed int64    `json:"failed"`
}

// summarizer gathers consecutive rows of one Key, and emits their summaries
// when the Key changes.
type summarizer struct {
	emit         func(*Summary) error
	key          Key
	runs, failed int64
	values       [][]float64 // by score column
}

func newSummarizer(emit func(*Summary) error) *summarizer {
	return &summarizer{emit: emit, values: make([][]float64, len(scoreColumns))}
}

func (s *summarizer) add(row *Row) error {
	if !sameKey(s.key, row.Key) {
		if err := s.flush(); err != nil {
			return err
		}
		s.key = row.Key
		if row.Rho != nil {
			s.key.Rho = new(*row.Rho) // the caller may reuse its row
		}
	}
	s.runs++
	if row.Status != StatusOK {
		s.failed++
		return nil
	}
	for i := range scoreColumns {
		if value, present := scoreColumns[i].Number(&row.Scores); present {
			s.values[i] = append(s.values[i], value)
		}
	}
	return nil
}

func (s *summarizer) flush() error {
	var summaries []Summary
	for i, values := range s.values {
		if len(values) > 0 {
			summaries = append(summaries, summarize(scoreColumns[i].Name, values))
			s.values[i] = values[:0]
		}
	}
	if len(summaries) == 0 && s.runs > 0 {
		summaries = []Summary{{}}
	}
	for i := range summaries {
		summaries[i].Key, summaries[i].Failed = s.key, s.failed
		if err := s.emit(&summaries[i]); err != nil {
			return err
		}
	}
	s.runs, s.failed = 0, 0
	return nil
}

// summarize sorts values in place.
func summarize(score string, values []float64) Summary {
	var moments sample.Moments
	for _, value := range values {
		moments.Add(value)
	}
	slices.Sort(values)
	return Summary{
		Score:  score,
		Count:  int64(len(values)),
		Mean:   new(moments.Mean),
		MCSE:   moments.StandardError(),
		Median: new(sample.Quantile(values, 0.5)),
		Q1:     new(sample.Quantile(values, 0.25)),
		Q3:     new(sample.Quantile(values, 0.75)),
	}
}

// sameKey compares Rho by its value, where == would compare the pointers.
func sameKey(a, b Key) bool {
	if a.Rho != nil && b.Rho != nil && *a.Rho == *b.Rho {
		b.Rho = a.Rho
	}
	return a == b
}
