//go:build !purego

package hawkes

import "golang.org/x/sys/cpu"

//go:noescape
func addTermsAVX2(job *termsJob, count int)

// addTermsVector takes a leading part of the terms and returns its length.
func addTermsVector(job *termsJob) int {
	count := len(job.blocks) &^ (copies - 1)
	if !cpu.X86.HasAVX2 || count == 0 {
		return 0
	}
	addTermsAVX2(job, count)
	return count
}
