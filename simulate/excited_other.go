//go:build !amd64 || purego || amd64.v3

package simulate

func drawBirths(job *birthJob) int { return drawBirthsPlain(job) }
