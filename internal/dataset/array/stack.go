package array

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

// Stack returns an entry that has parts one after another. Parts that are stacks of matrices are joined into
// one stack; others must be of one shape, and go along a new first axis. Its Refusal is set if they do not
// fit or cannot be read. Opening it uses the parts up.
func Stack(j job.Job, name string, parts []Entry) Entry {
	stack := Entry{Name: name, Stacked: true}
	for _, part := range parts {
		if part.Refusal != nil {
			stack.Refusal = fmt.Errorf("%s: %w", part.Name, part.Refusal)
			return stack
		}
		stack.Complex = stack.Complex || part.Complex
	}
	first := parts[0].Shape
	leading, trailing := joinedShape(parts, 0), joinedShape(parts, 2)
	countLast := leading == nil && trailing != nil
	switch odd := slices.IndexFunc(parts, func(e Entry) bool { return !slices.Equal(e.Shape, first) }); {
	case countLast:
		stack.Shape = trailing
	case leading != nil && trailing == nil:
		stack.Shape = leading
	case odd >= 0:
		stack.Refusal = fmt.Errorf("%s is %s but %s is %s, so they cannot be stacked",
			parts[0].Name, sysmem.Shape(first), parts[odd].Name, sysmem.Shape(parts[odd].Shape))
		return stack
	case leading != nil:
		stack.Refusal = fmt.Errorf("each array is %s, so any axis may count its matrices; save them as one array", sysmem.Shape(first))
		return stack
	default:
		stack.Shape = append([]int{len(parts)}, first...)
		if each, _ := Count(first); slices.Contains(first, each) || each == 1 {
			// Vectors become the rows of a table.
			stack.Shape = []int{len(parts), each}
		}
	}
	stack.Open = func() (*Array, error) { return join(j, stack, parts, countLast) }
	return stack
}

// joinedShape returns N×n×n if the parts are stacks of n×n matrices along the given axis, the first or the
// last of three, or else nil. Some may be single matrices, since MATLAB drops a last axis of length 1.
func joinedShape(parts []Entry, axis int) []int {
	total, n, stacks := 0, 0, false
	for _, part := range parts {
		matrix, count := part.Shape, 1
		if len(matrix) == 3 {
			matrix, count, stacks = slices.Delete(slices.Clone(matrix), axis, axis+1), matrix[axis], true
		}
		if len(matrix) != 2 || matrix[0] != matrix[1] || matrix[0] < 2 || n != 0 && matrix[0] != n || count > math.MaxInt-total {
			return nil
		}
		total, n = total+count, matrix[0]
	}
	if !stacks {
		return nil
	}
	return []int{total, n, n}
}

// join copies the parts in row-major order. If countLast is set, a part's third axis is taken as its first.
func join(j job.Job, stack Entry, parts []Entry, countLast bool) (*Array, error) {
	shape := stack.Shape
	count, ok := Count(shape)
	if !ok || count == 0 {
		return nil, fmt.Errorf("an array of %s values cannot be read", sysmem.Shape(shape))
	}
	joined := &Array{Shape: shape, Type: Float64}
	if stack.Complex {
		joined.Type = Complex128
	}
	var offsets, lastShape, lastStrides []int
	done := 0
	for i, part := range parts {
		a, err := part.Open()
		if err == nil {
			err = j.Report("stacking", float64(i)/float64(len(parts)))
		}
		// Only an opened part shows that the shape is more than a claim.
		if err == nil && i == 0 {
			joined.Block, err = store.InMemory("the stack of arrays", joined.Type.Size*count)
		}
		if err != nil {
			return nil, errors.Join(fmt.Errorf("%s: %w", part.Name, err), joined.Block.Close())
		}
		if a.Len() == 0 {
			continue
		}
		axes, strides := a.Shape, a.Strides()
		if countLast && len(axes) == 3 {
			axes, strides = []int{axes[2], axes[0], axes[1]}, []int{strides[2], strides[0], strides[1]}
		}
		if offsets == nil || !slices.Equal(axes, lastShape) || !slices.Equal(strides, lastStrides) {
			offsets, lastShape, lastStrides = Offsets(axes, strides), axes, strides
		}
		if values := store.Floats(joined.Block.Data); stack.Complex {
			for k, offset := range offsets {
				values[2*(done+k)], values[2*(done+k)+1] = a.At(offset)
			}
		} else {
			a.Gather(values[done:], 0, offsets)
		}
		done += len(offsets)
		joined.Note = cmp.Or(joined.Note, a.Note)
		a.Release()
	}
	joined.Data = joined.Block.Data
	return joined, nil
}
