package search

// Tolerances on the rise of the ELBO in one round, in nats for each node.
// Unlike a share of the ELBO, they do not depend on the unit of time.
const (
	Rough = 2e-3
	Fine  = 1e-5
)

// settings say how much effort each step of a search gets. None of them
// changes what is maximized.
var settings = struct {
	// trialRounds of EM bring a candidate close enough to its optimum to be compared.
	trialRounds int
	// A table of fewer than smallTable entries gets more starts, up to mostStarts.
	// Starts are cheap there, and sparse networks have many local optima.
	smallTable, mostStarts int
	// Random starts may together read restartBudget entries in one sweep.
	restartBudget int
	// When K is chosen, a table of fewer than thoroughTable entries gets the
	// full search at every K, and a larger one only at the K that wins.
	thoroughTable int
	// patience is how many values of K beyond the best are tried, since ICL can dip and rise again.
	patience int
	// A split must pay for a merge. One that gains less than refineShare of the
	// cheapest merge's loss is not refined, and one below trialShare is not tried.
	refineShare, trialShare float64
	// noiseGain, in nats for each node, is more than a cut through noise
	// gains. Communities that a merge would cost more than that are real.
	noiseGain float64
	// certainEntropy is the mean entropy of τ below which the nodes count as certain.
	certainEntropy float64
	// newArrangement is the least gain for each node that counts as a new
	// arrangement, and not as EM going on.
	newArrangement float64
}{
	trialRounds: 6, smallTable: 60_000, mostStarts: 4, restartBudget: 420_000, thoroughTable: 240_000, patience: 2,
	refineShare: 1.0 / 500, trialShare: 1.0 / 50, noiseGain: 3, certainEntropy: 0.002, newArrangement: 5 * Rough,
}
