package main

import (
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const cacheLine = 64

// rowPointers resolves the first n places in at.
func rowPointers(n int) []operand.Mem {
	data, at := slice("data"), operand.Mem{Base: word("at")}
	return repeat(n, func(k int) operand.Mem {
		row := build.GP64()
		build.MOVQ(at.Offset(8*k), row)
		build.LEAQ(data.Idx(row, 8), row)
		return operand.Mem{Base: row}
	})
}

// vector is a virtual or a physical register.
type vector interface {
	reg.Register
	reg.Vec
}

// width is the instructions for whole vectors, or for the scalars left over.
type width struct {
	load  func(operand.Mem) reg.VecVirtual
	store func(reg.VecVirtual, operand.Mem)
	fma   func(a operand.Op, b vector, sum reg.VecVirtual)
}

func (t target) whole() width {
	return width{
		load:  t.load,
		store: func(v reg.VecVirtual, m operand.Mem) { build.VMOVUPD(v, m) },
		fma:   func(a operand.Op, b vector, sum reg.VecVirtual) { build.VFMADD231PD(a, b, sum) },
	}
}

var leftover = width{
	load:  scalar,
	store: func(v reg.VecVirtual, m operand.Mem) { build.VMOVSD(v, m) },
	fma:   func(a operand.Op, b vector, sum reg.VecVirtual) { build.VFMADD231SD(a, b.AsX(), sum.AsX()) },
}

// secondHalves points to the middle of each row, which is as long as the named vector.
func secondHalves(rows []operand.Mem, vector string) []operand.Mem {
	half := size(vector)
	build.SHRQ(operand.U8(1), half)
	return repeat(len(rows), func(r int) operand.Mem { return address(rows[r].Idx(half, 1)) })
}

// walk is how a kernel crosses its rows. The zero value goes forward.
type walk struct {
	// ahead is four places to prefetch half a row from. Two kernels that take
	// turns can so keep memory busy all the time.
	ahead []operand.Mem
	// backward suits rows just read, whose ends are still in the first-level cache.
	backward bool
}

// acrossRows runs body on every column of n bytes. The sums end up in coef.
func (t target) acrossRows(n reg.Register, how walk, sums []reg.VecVirtual, body func(w width, at func(operand.Mem) operand.Mem)) {
	i := counter()
	column := func(offset int) func(operand.Mem) operand.Mem {
		return func(m operand.Mem) operand.Mem { return m.Idx(i, 1).Offset(offset) }
	}
	switch {
	case how.backward:
		loopBack("back", i, n, t.bytes(), func() { body(t.whole(), column(0)) })
	case how.ahead != nil:
		half := counter()
		loop("lines", i, n, 2*cacheLine, func() {
			for k := range 2 * cacheLine / t.bytes() {
				for _, row := range how.ahead[k*t.lanes/4:][:t.lanes/4] {
					build.PREFETCHT0(row.Idx(half, 1))
				}
				body(t.whole(), column(k*t.bytes()))
			}
			build.ADDQ(operand.U32(cacheLine), half)
		})
	default:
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
	coef, sums, rows := t.coefficients(4), t.zeros(4), rowPointers(8)
	z, y := slice("z"), slice("y")
	t.acrossRows(size("z"), walk{}, sums, func(w width, at func(operand.Mem) operand.Mem) {
		from, to := w.load(at(z)), w.load(at(y))
		for r := range 4 {
			w.fma(at(rows[4+r]), from, sums[r])
			w.fma(at(rows[r]), coef[r], to)
		}
		w.store(to, at(y))
	})
}

// rowsDot emits a kernel for one vector and four or eight rows. Eight need no
// prefetch: they keep memory busy by themselves.
func (t target) rowsDot(kernel string, count int) {
	t.begin(kernel, "func(coef *[8]float64, data []float64, at *[8]int, z []float64)")
	sums, rows, z := t.zeros(count), rowPointers(count), slice("z")
	var how walk
	if count == 4 {
		how.ahead = secondHalves(rows, "z")
	}
	t.acrossRows(size("z"), how, sums, func(w width, at func(operand.Mem) operand.Mem) {
		column := w.load(at(z))
		for r, row := range rows {
			w.fma(at(row), column, sums[r])
		}
	})
}

func (t target) rowsDots() {
	t.begin("rowsDots", "func(coef *[8]float64, data []float64, at *[8]int, z0, z1 []float64)")
	sums, rows := t.zeros(8), rowPointers(4)
	z0, z1 := slice("z0"), slice("z1")
	t.acrossRows(size("z0"), walk{ahead: secondHalves(rows, "z0")}, sums, func(w width, at func(operand.Mem) operand.Mem) {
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
	coef, rows := t.coefficients(4*len(names)), rowPointers(8)
	ys := repeat(len(names), func(k int) operand.Mem { return slice(names[k]) })
	t.acrossRows(size(names[0]), walk{ahead: rows[4:]}, nil, func(w width, at func(operand.Mem) operand.Mem) {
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
	rows, n, i := rowPointers(8), stride("n"), counter()
	loop("line", i, n, cacheLine, func() {
		for _, row := range rows {
			build.PREFETCHT1(row.Idx(i, 1))
		}
	})
	build.RET()
}

func (t target) eightAddDot() {
	t.begin("eightAddDot", "func(coef *[8]float64, data []float64, at *[8]int, z, y []float64)")
	// AVX2 has too few registers to hold the coefficients as well as the sums.
	from := operand.Mem{Base: word("coef")}
	coef := func(r int) vector { return t.broadcast(from.Offset(8 * r)) }
	if t.lanes == 8 {
		upper := []reg.VecPhysical{reg.Z16, reg.Z17, reg.Z18, reg.Z19, reg.Z20, reg.Z21, reg.Z22, reg.Z23}
		for r, v := range upper {
			build.VBROADCASTSD(from.Offset(8*r), v)
		}
		coef = func(r int) vector { return upper[r] }
	}
	sums, rows, z, y := t.zeros(8), rowPointers(8), slice("z"), slice("y")
	t.acrossRows(size("y"), walk{backward: true}, sums, func(w width, at func(operand.Mem) operand.Mem) {
		column, sum := w.load(at(z)), w.load(at(y))
		for r, row := range rows {
			entry := w.load(at(row))
			w.fma(entry, coef(r), sum)
			w.fma(entry, column, sums[r])
		}
		w.store(sum, at(y))
	})
}
