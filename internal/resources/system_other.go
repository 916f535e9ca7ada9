//go:build !linux

package resources

func systemLimits() []Limit { return nil }
