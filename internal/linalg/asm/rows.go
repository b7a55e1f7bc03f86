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
	} else {
		loop("wide", i, n, unroll*t.bytes(), func() {
			for k := range unroll {
				body(t.whole(), column(k*t.bytes()))
			}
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
		for _, row := range rows {
			build.PREFETCHT1(row.Idx(i, 1))
		}
	})
	build.RET()
}

// The kernels for eight rows need AVX-512's upper 16 registers, and no
// prefetch: eight streams keep memory busy by themselves.

func (t target) eightDots() {
	t.begin("eightDots", "func(coef *[16]float64, data []float64, at *[8]int, z0, z1 []float64)")
	sums := []reg.VecPhysical{
		reg.Z16, reg.Z17, reg.Z18, reg.Z19, reg.Z20, reg.Z21, reg.Z22, reg.Z23,
		reg.Z24, reg.Z25, reg.Z26, reg.Z27, reg.Z28, reg.Z29, reg.Z30, reg.Z31,
	}
	for _, sum := range sums {
		build.VXORPD(sum, sum, sum)
	}
	rows, z0, z1, n, i := rowPointers(), slice("z0"), slice("z1"), size("z0"), counter()
	over := func(label string, columns, bytes int, load func(operand.Mem) reg.VecVirtual) {
		loop(label, i, n, columns*bytes, func() {
			for k := range columns {
				at := func(m operand.Mem) reg.Register { return load(m.Idx(i, 1).Offset(k * bytes)).AsZ() }
				first, second := at(z0), at(z1)
				for r, row := range rows {
					entry := at(row)
					build.VFMADD231PD(entry, first, sums[r])
					build.VFMADD231PD(entry, second, sums[8+r])
				}
			}
		})
	}
	over("wide", unroll, t.bytes(), t.load)
	over("vector", 1, t.bytes(), t.load)
	over("tail", 1, 8, scalar) // a scalar load clears the other lanes
	coef := operand.Mem{Base: word("coef")}
	for k, sum := range sums {
		low := t.vec()
		build.VMOVAPD(sum, low)
		t.fold(low)
		build.VMOVSD(low.AsX(), coef.Offset(8*k))
	}
	end()
}

func (t target) eightAdd() {
	t.begin("eightAdd", "func(coef *[16]float64, data []float64, at *[8]int, y []float64)")
	coef, rows, y := t.coefficients(8), rowPointers(), slice("y")
	t.acrossRows(size("y"), nil, nil, func(w width, at func(operand.Mem) operand.Mem) {
		sum := w.load(at(y))
		for r, row := range rows {
			w.fma(at(row), coef[r], sum)
		}
		w.store(sum, at(y))
	})
}
