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
	// A table of fewer than thoroughTable entries gets every kind of start, even
	// after one has succeeded, and more trials when K is chosen.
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
	// A merge that costs less than slightLoss for each node leaves every cut worth refining.
	slightLoss float64
	// halfRounds of classification EM show what a cut is worth.
	halfRounds int
	// passes limits how often the choice of K splits and merges. K can double in each.
	// A glance takes glancePasses.
	passes, glancePasses int

	// ρ and the rates take turns until a turn gains less than densityGain nats, at most densityRounds times.
	densityGain   float64
	densityRounds int

	// Above strongGain nats of evidence for each node, or below a mean entropy
	// of sharpEntropy, a node's neighbours are sure without it, and mean field is enough.
	strongGain, sharpEntropy float64
	// Where mean field gains plainGain for each node, the signal is far from the threshold.
	// Messages under two values then settle within fewestRounds, if two values suit it.
	plainGain float64
	// A value fitted to noise gains half a nat on average. Communities count as
	// found once they gain valueGain for each of their values, and leastGain more.
	valueGain, leastGain float64
	// From plantedFirst communities on, messages cost less than the eigenvectors do, and go first.
	plantedFirst int
	// The first values come from a mixture fitted to at most mixturePairs, in at most mixtureRounds.
	mixturePairs, mixtureRounds int
	// Where the pairs do not fix the contrast, messages start at a branching of
	// firstBranching. Signal then grows and noise hardly does (Zhang and Moore 2014).
	// Values whose mixture is more than plausibleLoss nats below the best are not tried.
	firstBranching, plausibleLoss float64
	// Messages have settled when a sweep moves them by less than settledChange of their
	// polarization. If they end above restlessChange, their evidence is overstated and they are
	// dropped. A stream's search settles for provisionalChange, and between its searches they only have to keep up, to followingChange.
	settledChange, restlessChange, provisionalChange, followingChange float64
	// A propagation gets as many rounds as read messageBudget values, from fewestRounds to mostRounds.
	// After each hopefulRounds, free values that have no evidence for them are given up.
	messageBudget, fewestRounds, mostRounds, hopefulRounds int
	// Between a stream's windows, messages get at most followingRounds.
	followingRounds int
	// A search that adds less than confirmingShare to the evidence for the communities in hand confirms them.
	confirmingShare float64
	// Where ICL finds more than mostFaint communities, its choice stands: free values are out of reach, and two are too few.
	mostFaint int
	// Free values are tried only if a sweep reads at most freeBudget values.
	freeBudget int
}{
	trialRounds: 6, smallTable: 60_000, mostStarts: 4, restartBudget: 420_000, thoroughTable: 240_000, patience: 2,
	refineShare: 1.0 / 500, trialShare: 1.0 / 50, noiseGain: 3, certainEntropy: 0.002, newArrangement: 5 * Rough,
	slightLoss: 0.1, halfRounds: 3, passes: 12, glancePasses: 2,
	densityGain: 1e-3, densityRounds: 30,
	strongGain: 4, plainGain: 1, sharpEntropy: 0.05, valueGain: 1.5, leastGain: 5, plantedFirst: 8, mixturePairs: 1 << 17, mixtureRounds: 40,
	firstBranching: 1.15, plausibleLoss: 4, settledChange: 0.003, restlessChange: 0.02, provisionalChange: 0.02, followingChange: 0.06,
	messageBudget: 1 << 28, fewestRounds: 30, mostRounds: 200, hopefulRounds: 15, followingRounds: 12, confirmingShare: 0.01, freeBudget: 1 << 25, mostFaint: 16,
}
