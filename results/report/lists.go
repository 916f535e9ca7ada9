package report

import "slices"

// distinct returns the first item of each identity, in order.
func distinct[T any](items []T, identity func(T) string) []T {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		id := identity(item)
		repeated := seen[id]
		seen[id] = true
		return repeated
	})
}

func itself(s string) string { return s }

// sequence returns 0 to count − 1.
func sequence(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}

func mapped[T, U any](items []T, f func(T) U) []U {
	all := make([]U, len(items))
	for i, item := range items {
		all[i] = f(item)
	}
	return all
}

// thin returns at most limit items, evenly spread, with the first and the last.
func thin[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	kept := make([]T, limit)
	for i := range kept {
		kept[i] = items[i*(len(items)-1)/(limit-1)]
	}
	return kept
}
