package results

// Figure declares a figure drawn from the stored tables.
type Figure struct {
	Name    string `json:"name"` // the file's stem, unique in the study
	Title   string `json:"title,omitempty"`
	Caption string `json:"caption,omitempty"`
	// Kind is "box", "line" (the mean, with a band) or "runs" (a line for each run).
	Kind string `json:"kind"`
	// X is a column of Key, or of Point: time, window or share_read. The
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
