package results

// Figure declares a figure drawn from the stored tables.
type Figure struct {
	Name    string `json:"name"` // the file's stem, unique in the study
	Title   string `json:"title,omitempty"`
	Caption string `json:"caption,omitempty"`
	// Kind is "box", "line" (the mean, with a band), "runs" (a line for each run)
	// or "heatmap", whose X and Y are columns of Key and whose Color is a score.
	Kind string `json:"kind"`
	// X is a column of Key, or of Point: time, window, share_read or fit_seconds. The
	// latter are drawn from the traces.
	X string `json:"x"`
	// Y lists scores. Several get a panel each.
	Y []string `json:"y"`
	// Color and Facet are columns of Key. Color defaults to the estimator.
	Color string `json:"color,omitempty"`
	Facet string `json:"facet,omitempty"`
	// Band is "se" (the default), "sd" or "none".
	Band string `json:"band,omitempty"`
	LogX bool   `json:"log_x,omitempty"`
	LogY bool   `json:"log_y,omitempty"`
	// Estimators keeps only the given labels.
	Estimators []string `json:"estimators,omitempty"`
	// Reference names an estimator whose mean final score is drawn as a level line.
	Reference string `json:"reference,omitempty"`
	// Pool lists the columns of Key whose values are pooled, and get no panels.
	Pool []string `json:"pool,omitempty"`
	// Keep draws only the runs whose final scores are at least these.
	Keep map[string]float64 `json:"keep,omitempty"`
	// Datasets keeps only the given scenarios or data files.
	Datasets []string `json:"datasets,omitempty"`
}

// Table declares a table of one score, with a row for each estimator and a
// column for each cell.
type Table struct {
	Name    string `json:"name"` // the file's stem, unique in the study
	Title   string `json:"title,omitempty"`
	Caption string `json:"caption,omitempty"`
	Score   string `json:"score"`
	// Statistic is "mean" (the default) or "median".
	Statistic string `json:"statistic,omitempty"`
	// Published holds values from the literature by estimator label, then by
	// data set. They are shown beside the measured ones, marked as published.
	Published map[string]map[string]float64 `json:"published,omitempty"`
}
