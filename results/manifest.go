package results

// Manifest is manifest.json: what a results folder holds and what made it.
type Manifest struct {
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name"`
	Title         string `json:"title,omitempty"`
	Description   string `json:"description,omitempty"`
	Replicates    int    `json:"replicates"`
	// Reduced marks a run cut down by --quick.
	Reduced bool `json:"reduced,omitempty"`
	// Study is the resolved study as YAML. study.yaml holds a copy.
	Study string `json:"study"`
	// Settings holds every setting that a stored row depends on, by name.
	Settings map[string]string `json:"settings"`
	// TimeUnit is the unit of the time columns, such as "day", or empty.
	TimeUnit string   `json:"time_unit,omitempty"`
	Inputs   []Input  `json:"inputs,omitempty"`
	Builds   []Build  `json:"builds"`
	Figures  []Figure `json:"figures,omitempty"`
	Tables   []Table  `json:"tables,omitempty"`
}

// Input is an event file that a study read.
type Input struct {
	Dataset string `json:"dataset"`
	File    string `json:"file"`
	SHA256  string `json:"sha256"` // of the content, unzipped
}

// Build is a program and a processor that computed rows of a folder.
type Build struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	CPU      string `json:"cpu"`
}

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
