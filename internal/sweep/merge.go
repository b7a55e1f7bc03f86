package sweep

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Merge reads all the shards of a sweep, in any order, and returns the whole.
// One file that is not a shard is returned as it is, finished or not.
func Merge(paths []string) (*Sweep, error) {
	var whole *Sweep
	var count int
	var errs []error
	pathOf := map[int]string{}
	for _, path := range paths {
		part, err := Load(path)
		if err != nil {
			return nil, err
		}
		if whole == nil {
			first := *part
			whole, count, first.Trials = &first, part.Shard.Count, nil
		}
		if what := whole.difference(part.Setup); what != "" {
			return nil, fmt.Errorf("%s and %s are not shards of one sweep, as they differ in their %s: compare one sweep at a time", paths[0], path, what)
		}
		if other, seen := pathOf[part.Shard.Index]; seen {
			return nil, fmt.Errorf("%s and %s both hold shard %v: give each shard once", other, path, part.Shard)
		}
		if count > 1 && !part.Finished() {
			errs = append(errs, fmt.Errorf("shard %v is unfinished: wait for it, or carry on with 'geotune sweep --resume %s'", part.Shard, path))
		}
		if pathOf[part.Shard.Index] = path; part.Shard.Index == 1 {
			whole.Data = part.Data // its paths, whatever the order of the files
		}
		whole.Trials = append(whole.Trials, part.Trials...)
		whole.addKernels(part.Kernels...)
	}
	if err := errors.Join(append(errs, missing(pathOf, count))...); err != nil {
		return nil, err
	}
	whole.Shard = Whole
	slices.SortStableFunc(whole.Trials, func(a, b Trial) int { return a.Setting - b.Setting })
	return whole, nil
}

func missing(pathOf map[int]string, count int) error {
	const listed = 20
	var absent []string
	for i := 1; i <= count; i++ {
		if _, found := pathOf[i]; !found {
			absent = append(absent, strconv.Itoa(i))
		}
	}
	switch n := len(absent); {
	case n == 0:
		return nil
	case n == 1:
		return fmt.Errorf("shard %s/%d is missing: add its file, or make it with --shard %[1]s/%[2]d", absent[0], count)
	case n > listed:
		absent = append(absent[:listed], fmt.Sprintf("and %d more", n-listed))
	}
	return fmt.Errorf("of %d shards, these are missing: %s. Add their files, or make them with --shard I/%[1]d", count, strings.Join(absent, ", "))
}
