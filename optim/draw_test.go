package optim

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPeekingChangesNoDraw(t *testing.T) {
	batched := Base{samples: 1000, rng: *rand.NewPCG(1, 1), work: &workspace{}}
	single := batched
	for i, size := range []int{5, 5, 3, 3, 8, 8, 8, 8, 8, 1} {
		switch i {
		case 6:
			batched.draw()
			single.draw()
		case 8:
			batched.work = &workspace{} // as in a clone
		}
		foreseen := slices.Clone(batched.work.next)
		batched.drawBatch(size)
		var want []int
		for range size {
			want = append(want, single.draw())
		}
		if !slices.Equal(batched.work.batch, want) || batched.rng != single.rng {
			t.Fatalf("batch %d is %v, and single draws give %v", i, batched.work.batch, want)
		}
		if i%2 == 1 && i < 9 && !slices.Equal(foreseen, want) {
			t.Errorf("batch %d was foreseen as %v, and is %v", i, foreseen, want)
		}
	}
}
