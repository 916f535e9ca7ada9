//go:build !amd64 || purego

package kernel

func expVector([]float64) int { return 0 }

func logVector([]float64) int { return 0 }
