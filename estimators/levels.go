package estimators

// Levels returns the [model.Levels] of the events so far, from which a forecast or a
// draw can go on. If the decay has moved, each stretch of time keeps the one that was in force.
func (n *Incremental) Levels() [][]float64 { return n.saved.State.Levels() }
