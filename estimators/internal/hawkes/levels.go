package hawkes

// Levels returns the [model.Levels] after the events so far.
func (t *Tracker) Levels() [][]float64 {
	levels := make([]float64, t.network.Pairs())
	for pair := range levels {
		levels[pair], _ = t.History.At(int32(pair))
	}
	return [][]float64{levels}
}
