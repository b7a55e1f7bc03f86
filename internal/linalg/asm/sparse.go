package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Gathers are no quicker than plain loads, so both paths share the sparse kernels.
// Each is written for one vector, and for two that are interleaved.
type sparseTarget struct {
	suffix, element string
	lanes           int
	move            func(from, to operand.Op)
	spread          func(from, to operand.Op)
	multiplyAdd     func(ops ...operand.Op)
}

func sparseKernels() {
	move := func(from, to operand.Op) { build.VMOVSD(from, to) }
	for _, t := range []sparseTarget{
		{"", "float64", 1, move, move, build.VFMADD231SD},
		{
			"s", "[2]float64", 2, func(from, to operand.Op) { build.VMOVUPD(from, to) },
			func(from, to operand.Op) { build.VMOVDDUP(from, to) }, build.VFMADD231PD,
		},
	} {
		t.dot()
		t.axpy()
	}
}

// eachEntry emits body for the stored entries, four at a time while there are so
// many. It is given an entry's place among those, its value, and its cell of the vector.
func (t sparseTarget) eachEntry(vector string, body func(place int, value reg.VecVirtual, cell operand.Mem)) {
	indices, values, cells := slice("indices"), slice("values"), slice(vector)
	count := build.Load(build.Param("indices").Len(), build.GP64())
	k := counter()
	entry := func(place int) {
		j, value := build.GP64(), build.XMM()
		build.MOVLQSX(indices.Idx(k, 4).Offset(4*place), j)
		if t.lanes == 2 {
			build.ADDQ(j, j)
		}
		t.spread(values.Idx(k, 8).Offset(8*place), value)
		body(place, value, cells.Idx(j, 8))
	}
	loop("four", k, count, 4, func() {
		for place := range 4 {
			entry(place)
		}
	})
	loop("one", k, count, 1, func() { entry(0) })
}

func (t sparseTarget) dot() {
	results := []string{"(a float64)", "(a, b float64)"}[t.lanes-1]
	build.TEXT("sparseDot"+t.suffix+"FMA", build.NOSPLIT,
		"func(indices []int32, values []float64, z []"+t.element+") "+results)
	build.Pragma("noescape")
	sums := target{vec: build.XMM}.zeros(4)
	t.eachEntry("z", func(place int, value reg.VecVirtual, cell operand.Mem) { t.multiplyAdd(cell, value, sums[place]) })
	build.VADDPD(sums[1], sums[0], sums[0])
	build.VADDPD(sums[3], sums[2], sums[2])
	build.VADDPD(sums[2], sums[0], sums[0])
	build.Store(sums[0], build.Return("a"))
	if t.lanes == 2 {
		build.VUNPCKHPD(sums[0], sums[0], sums[0])
		build.Store(sums[0], build.Return("b"))
	}
	build.RET()
}

func (t sparseTarget) axpy() {
	multiples := []string{"a", "a, b"}[t.lanes-1]
	build.TEXT("sparseAxpy"+t.suffix+"FMA", build.NOSPLIT,
		"func("+multiples+" float64, indices []int32, values []float64, y []"+t.element+")")
	build.Pragma("noescape")
	alpha := build.Load(build.Param("a"), build.XMM())
	if t.lanes == 2 {
		build.VUNPCKLPD(build.Load(build.Param("b"), build.XMM()), alpha, alpha)
	}
	t.eachEntry("y", func(_ int, value reg.VecVirtual, cell operand.Mem) {
		sum := build.XMM()
		t.move(cell, sum)
		t.multiplyAdd(alpha, value, sum)
		t.move(sum, cell)
	})
	build.RET()
}
