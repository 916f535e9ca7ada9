// Package report turns stored results into figures, tables and pages.
//
// [Write] reads a results folder and adds figures/, tables/ and report.html to
// it, and [WriteSummary] prints its main scores as text. [WriteIndex] gathers
// several such folders on one page. [WriteFit] makes the page of one fitted
// event file. Nothing here runs an estimator, and every page is a single file
// that works offline.
//
// Runs are pooled over replicates, and over the columns that a figure names for
// it. Any other key column that varies gets its own colours or panels.
package report
