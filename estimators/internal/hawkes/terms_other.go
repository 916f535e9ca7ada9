//go:build !amd64 || purego

package hawkes

func addTermsVector(*termsJob) int { return 0 }
