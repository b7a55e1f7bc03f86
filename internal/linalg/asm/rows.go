package main

import (
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const cacheLine = 64

// rowPointers resolves the eight places in at.
func rowPointers() []operand.Mem {
	data, at := slice("data"), operand.Mem{Base: word("at")}
	return repeat(8, func(k int) operand.Mem {
		row := build.GP64()
		build.MOVQ(at.Offset(8*k), row)
		build.LEAQ(data.Idx(row, 8), row)
		return operand.Mem{Base: row}
	})
}

// width is the instructions for whole vectors, or for the scalars left over.
type width struct {
	load  func(operand.Mem) reg.VecVirtual
	store func(reg.VecVirtual, operand.Mem)
	fma   func(a operand.Op, b, sum reg.VecVirtual)
}

func (t target) whole() width {
	return width{
		load:  t.load,
		store: func(v reg.VecVirtual, m operand.Mem) { build.VMOVUPD(v, m) },
		fma:   func(a operand.Op, b, sum reg.VecVirtual) { build.VFMADD231PD(a, b, sum) },
	}
}

var leftover = width{
	load:  scalar,
	store: func(v reg.VecVirtual, m operand.Mem) { build.VMOVSD(v, m) },
	fma:   func(a operand.Op, b, sum reg.VecVirtual) { build.VFMADD231SD(a, b.AsX(), sum.AsX()) },
}

// acrossRows runs body on every column of n bytes, prefetching half of each row
// ahead: four slow streams come from memory sooner than two fast ones.
// The sums are folded before the leftover scalars, and end up in coef.
func (t target) acrossRows(n reg.Register, ahead []operand.Mem, sums []reg.VecVirtual, body func(w width, at func(operand.Mem) operand.Mem)) {
	i := counter()
	column := func(offset int) func(operand.Mem) operand.Mem {
		return func(m operand.Mem) operand.Mem { return m.Idx(i, 1).Offset(offset) }
	}
	if ahead != nil {
		half := counter()
		loop("lines", i, n, 2*cacheLine, func() {
			for k := range 2 * cacheLine / t.bytes() {
				for _, row := range ahead[k*t.lanes/4:][:t.lanes/4] {
					build.PREFETCHT1(row.Idx(half, 1))
				}
				body(t.whole(), column(k*t.bytes()))
			}
			build.ADDQ(operand.U32(cacheLine), half)
		})
	}
	loop("vector", i, n, t.bytes(), func() { body(t.whole(), column(0)) })
	for _, sum := range sums {
		t.fold(sum)
	}
	loop("tail", i, n, 8, func() { body(leftover, column(0)) })
	if len(sums) > 0 {
		coef := operand.Mem{Base: word("coef")}
		for k, sum := range sums {
			build.VMOVSD(sum.AsX(), coef.Offset(8*k))
		}
	}
	end()
}

func (t target) coefficients(n int) []reg.VecVirtual {
	from := operand.Mem{Base: word("coef")}
	return repeat(n, func(k int) reg.VecVirtual { return t.broadcast(from.Offset(8 * k)) })
}

func (t target) rowsRelay() {
	t.begin("rowsRelay", "func(coef *[8]float64, data []float64, at *[8]int, z, y []float64)")
	coef, sums, rows := t.coefficients(4), t.zeros(4), rowPointers()
	z, y := slice("z"), slice("y")
	t.acrossRows(size("z"), nil, sums, func(w width, at func(operand.Mem) operand.Mem) {
		from, to := w.load(at(z)), w.load(at(y))
		for r := range 4 {
			w.fma(at(rows[4+r]), from, sums[r])
			w.fma(at(rows[r]), coef[r], to)
		}
		w.store(to, at(y))
	})
}

func (t target) rowsDots() {
	t.begin("rowsDots", "func(coef *[8]float64, data []float64, at *[8]int, z0, z1 []float64)")
	sums, rows := t.zeros(8), rowPointers()
	z0, z1 := slice("z0"), slice("z1")
	t.acrossRows(size("z0"), rows[4:], sums, func(w width, at func(operand.Mem) operand.Mem) {
		first, second := w.load(at(z0)), w.load(at(z1))
		for r := range 4 {
			entry := w.load(at(rows[r]))
			w.fma(entry, first, sums[r])
			w.fma(entry, second, sums[4+r])
		}
	})
}

// rowsAdd emits a kernel that adds to one vector for each name.
func (t target) rowsAdd(kernel string, names ...string) {
	t.begin(kernel, "func(coef *[8]float64, data []float64, at *[8]int, "+strings.Join(names, ", ")+" []float64)")
	coef, rows := t.coefficients(4*len(names)), rowPointers()
	ys := repeat(len(names), func(k int) operand.Mem { return slice(names[k]) })
	half := size(names[0])
	build.SHRQ(operand.U8(1), half)
	for _, row := range rows[4:] {
		build.ADDQ(half, row.Base)
	}
	t.acrossRows(size(names[0]), rows[4:], nil, func(w width, at func(operand.Mem) operand.Mem) {
		sums := repeat(len(ys), func(k int) reg.VecVirtual { return w.load(at(ys[k])) })
		for r := range 4 {
			entry := w.load(at(rows[r]))
			for k, sum := range sums {
				w.fma(entry, coef[4*k+r], sum)
			}
		}
		for k, sum := range sums {
			w.store(sum, at(ys[k]))
		}
	})
}

func (t target) rowsFetch() {
	t.begin("rowsFetch", "func(data []float64, at *[8]int, n int)")
	rows, n, i := rowPointers(), stride("n"), counter()
	loop("line", i, n, cacheLine, func() {
		for _, row := range rows[4:] {
			build.PREFETCHT1(row.Idx(i, 1))
		}
	})
	build.RET()
}

// rowsStream is rowsRelay for rows that follow one another, one at a time so
// that the last is still in the first-level cache. It returns the coefficient
// of the final row, which it has not added.
func (t target) rowsStream() {
	t.begin("rowsStream", "func(rows, weights, z, y []float64) float64")
	const ahead = 56 * cacheLine // measured, as is the loop's length
	row, weight, z, y, n := slice("rows"), slice("weights"), slice("z"), slice("y"), size("z")
	last, coef := address(row), t.zero()
	countdown("row", size("weights"), 8, func() {
		sums, i := t.zeros(2), counter()
		columns := func(w width, sums []reg.VecVirtual) {
			at := func(m operand.Mem, k int) operand.Mem { return m.Idx(i, 1).Offset(k * t.bytes()) }
			for k, sum := range sums {
				w.fma(at(row, k), w.load(at(z, k)), sum)
			}
			for k := range sums {
				to := w.load(at(y, k))
				w.fma(at(last, k), coef, to)
				w.store(to, at(y, k))
			}
		}
		loop("pair", i, n, 2*t.bytes(), func() {
			for at := 0; at < 2*t.bytes(); at += cacheLine {
				build.PREFETCHT0(row.Idx(i, 1).Offset(ahead + at))
			}
			columns(t.whole(), sums)
		})
		loop("vector", i, n, t.bytes(), func() { columns(t.whole(), sums[:1]) })
		sum := sums[0]
		build.VADDPD(sums[1], sum, sum)
		t.fold(sum)
		loop("tail", i, n, 8, func() { columns(leftover, sums[:1]) })
		build.VMULSD(weight, sum.AsX(), sum.AsX())
		build.VBROADCASTSD(sum.AsX(), coef)
		build.MOVQ(row.Base, last.Base)
		build.ADDQ(n, row.Base)
		advance(8, weight)
	})
	build.VZEROUPPER()
	build.Store(coef.AsX(), build.ReturnIndex(0))
	build.RET()
}
