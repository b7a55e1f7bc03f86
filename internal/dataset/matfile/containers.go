package matfile

import (
	"errors"
	"fmt"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/store"
)

var (
	errObject  = errors.New("MATLAB objects such as tables are not supported; save table2array(x) or double(x)")
	errTooMany = fmt.Errorf("the file has more than %d arrays; save them as one, with cat(3, x{:})", array.MaxEntries)
)

// place is where in a file an array is.
type place struct {
	name  string // empty for a variable, which carries its own
	depth int
	block *store.Block
}

func (p place) inside(suffix string) place { return place{p.name + suffix, p.depth + 1, p.block} }

// enter counts an array against the limits.
func (f *lister) enter(at place) error {
	if f.arrays++; f.arrays > array.MaxEntries {
		return errTooMany
	}
	if at.depth > array.MaxDepth {
		return fmt.Errorf("cells and structs are nested more than %d deep; save the array as a variable of its own", array.MaxDepth)
	}
	return f.job.Quiet().Report("", 0)
}

// cells walks the elements of a cell array, and stacks them if they are alike.
func (f *lister) cells(count int, at place, walk func(i int, at place) error) error {
	var members []int
	for i := range count {
		cell, before := at.inside(fmt.Sprintf("{%d}", i+1)), len(f.Entries)
		if err := walk(i, cell); err != nil {
			return err
		}
		members = f.addMember(members, before, cell)
	}
	f.gather(at.name, members, count)
	return nil
}

// fields walks field k of each element i of a struct array, and stacks each field whose values are alike.
func (f *lister) fields(count int, names []string, at place, walk func(i, k int, at place) error) error {
	members := make([][]int, len(names))
	for i := 0; i < count && len(names) > 0; i++ {
		index := ""
		if count > 1 {
			index = fmt.Sprintf("(%d)", i+1)
		}
		for k, name := range names {
			field, before := at.inside(index+"."+name), len(f.Entries)
			if err := walk(i, k, field); err != nil {
				return err
			}
			members[k] = f.addMember(members[k], before, field)
		}
	}
	for k, name := range names {
		f.gather(at.name+"."+name, members[k], count)
	}
	return nil
}

// addMember appends index if walking a place gave just that one entry.
func (f *lister) addMember(members []int, index int, at place) []int {
	if len(f.Entries) == index+1 && f.Entries[index].Name == at.name {
		return append(members, index)
	}
	return members
}

// gather adds an entry that stacks the members, if they are all of count elements and alike in shape.
// Members that are stacks already may be classes or sessions, which only --var joins.
func (f *lister) gather(name string, members []int, count int) {
	if count < 2 || len(members) != count {
		return
	}
	parts := make([]array.Entry, count)
	for i, m := range members {
		if parts[i] = f.Entries[m]; len(parts[i].Shape) > 2 {
			return
		}
	}
	stack := array.Stack(f.job, name, parts)
	if text := joinText(parts); text != nil {
		stack.Shape, stack.Refusal = []int{count}, text
	} else if stack.Refusal != nil {
		return
	}
	for _, m := range members {
		f.Entries[m].Within = name
	}
	f.Entries = append(f.Entries, stack)
}
