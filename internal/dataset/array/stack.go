package array

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

// Stack returns an entry that has parts along a new first axis. Its Refusal is set unless they are
// readable and of one shape. Opening it uses the parts up.
func Stack(j job.Job, name string, parts []Entry) Entry {
	stack := Entry{Name: name, Stacked: true}
	for _, part := range parts {
		if part.Refusal != nil {
			stack.Refusal = fmt.Errorf("%s: %w", part.Name, part.Refusal)
			return stack
		}
		if !slices.Equal(part.Shape, parts[0].Shape) {
			stack.Refusal = fmt.Errorf("%s is %s but %s is %s, so they cannot be stacked",
				parts[0].Name, sysmem.Shape(parts[0].Shape), part.Name, sysmem.Shape(part.Shape))
			return stack
		}
	}
	each, _ := Count(parts[0].Shape)
	stack.Shape = append([]int{len(parts)}, parts[0].Shape...)
	if slices.Contains(parts[0].Shape, each) || each == 1 {
		// Vectors become the rows of a table.
		stack.Shape = []int{len(parts), each}
	}
	stack.Open = func() (*Array, error) { return join(j, stack.Shape, parts) }
	return stack
}

func join(j job.Job, shape []int, parts []Entry) (*Array, error) {
	count, ok := Count(shape)
	if !ok || count == 0 {
		return nil, fmt.Errorf("an array of %s values cannot be read", sysmem.Shape(shape))
	}
	each := count / len(parts)
	joined := &Array{Shape: shape, Type: Float64}
	offsets := map[bool][]int{}
	for i, part := range parts {
		a, err := part.Open()
		if err == nil {
			err = j.Report("stacking", float64(i)/float64(len(parts)))
		}
		// Only an opened part shows that the shape is more than a claim.
		if err == nil && i == 0 {
			joined.Block, err = store.InMemory("the stack of arrays", 8*count)
		}
		if err != nil {
			return nil, errors.Join(fmt.Errorf("%s: %w", part.Name, err), joined.Block.Close())
		}
		if offsets[a.Fortran] == nil {
			offsets[a.Fortran] = Offsets(a.Shape, a.Strides())
		}
		a.Gather(store.Floats(joined.Block.Data)[i*each:], 0, offsets[a.Fortran])
		a.Block.Discard(a.Data)
	}
	joined.Data = joined.Block.Data
	return joined, nil
}
