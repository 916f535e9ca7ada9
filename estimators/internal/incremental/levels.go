package incremental

import "github.com/netpp/netpp/model"

// Levels returns the [model.Levels] of the events so far, at the rungs of the current estimate.
func (s *State) Levels() [][]float64 {
	if t, ok := s.Tracker.(interface{ Levels() [][]float64 }); ok {
		return t.Levels()
	}
	return model.Levels(s.buffer(), &s.Current.Params)
}
