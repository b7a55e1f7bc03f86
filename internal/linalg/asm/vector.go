package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const unroll = 4

func (t target) dot() {
	t.begin("dot", "func(x, y []float64) float64")
	x, y := slice("x"), slice("y")
	t.sumOver(size("x"), func(w width, at func(operand.Mem) operand.Mem, sum reg.VecVirtual) {
		w.fma(at(y), w.load(at(x)), sum)
	})
}

func (t target) axpyDot() {
	t.begin("axpyDot", "func(alpha float64, x, y, u, v []float64) float64")
	alpha, x, y, u, v := t.broadcast(argument("alpha")), slice("x"), slice("y"), slice("u"), slice("v")
	t.sumOver(size("x"), func(w width, at func(operand.Mem) operand.Mem, sum reg.VecVirtual) {
		entry := w.load(at(y))
		w.fma(at(x), alpha, entry)
		w.store(entry, at(y))
		w.fma(at(v), w.load(at(u)), sum)
	})
}

// sumOver runs body on every column of n bytes, and returns what it adds up.
func (t target) sumOver(n reg.Register, body func(w width, at func(operand.Mem) operand.Mem, sum reg.VecVirtual)) {
	i, sums := counter(), t.zeros(unroll)
	over := func(label string, w width, bytes int, sums []reg.VecVirtual) {
		loop(label, i, n, len(sums)*bytes, func() {
			for k, sum := range sums {
				body(w, func(m operand.Mem) operand.Mem { return m.Idx(i, 1).Offset(k * bytes) }, sum)
			}
		})
	}
	over("wide", t.whole(), t.bytes(), sums)
	over("single", t.whole(), t.bytes(), sums[:1])
	build.VADDPD(sums[1], sums[0], sums[0])
	build.VADDPD(sums[3], sums[2], sums[2])
	build.VADDPD(sums[2], sums[0], sums[0])
	t.fold(sums[0])
	over("tail", leftover, 8, sums[:1])
	build.VZEROUPPER()
	build.Store(sums[0].AsX(), build.ReturnIndex(0))
	build.RET()
}

func (t target) axpby() {
	t.begin("axpby", "func(alpha float64, x []float64, beta float64, y []float64)")
	alpha, beta := t.broadcast(argument("alpha")), t.broadcast(argument("beta"))
	x, y, n, i := slice("x"), slice("y"), size("x"), counter()
	over := func(label string, vectors int) {
		loop(label, i, n, vectors*t.bytes(), func() {
			for k := range vectors {
				v, at := t.vec(), k*t.bytes()
				build.VMULPD(y.Idx(i, 1).Offset(at), beta, v)
				build.VFMADD231PD(x.Idx(i, 1).Offset(at), alpha, v)
				build.VMOVUPD(v, y.Idx(i, 1).Offset(at))
			}
		})
	}
	over("wide", unroll)
	over("single", 1)
	loop("tail", i, n, 8, func() {
		v := build.XMM()
		build.VMULSD(y.Idx(i, 1), beta.AsX(), v)
		build.VFMADD231SD(x.Idx(i, 1), alpha.AsX(), v)
		build.VMOVSD(v, y.Idx(i, 1))
	})
	end()
}

// handOver is the same on every path. avo has no string instructions, so it
// gets them by name.
func handOver() {
	build.TEXT("handOverAMD64", build.NOSPLIT, "func(dst, src []float64)")
	build.Pragma("noescape")
	build.Load(build.Param("dst").Base(), reg.RDI)
	build.Load(build.Param("src").Base(), reg.RSI)
	build.Load(build.Param("src").Len(), reg.RCX)
	build.Instruction(&ir.Instruction{Opcode: "REP"})
	build.Instruction(&ir.Instruction{Opcode: "MOVSQ"})
	build.RET()
}

func (t target) tile() {
	t.begin("tile", "func(depth int, a, b, c []float64, s *[6]int)")
	s := operand.Mem{Base: word("s")}
	field := func(k int) reg.Register {
		r := build.GP64()
		build.MOVQ(s.Offset(8*k), r)
		build.SHLQ(operand.U8(3), r)
		return r
	}
	aRow, aStep, bCol, bStep := field(0), field(1), field(2), field(3)
	a, b := slice("a"), slice("b")
	aRow3 := address(operand.Mem{Base: aRow, Index: aRow, Scale: 2}).Base
	sums := t.zeros(12)
	countdown("step", word("depth"), 1, func() {
		columns := []reg.VecVirtual{t.load(b), t.load(b.Idx(bCol, 1)), t.load(b.Idx(bCol, 2))}
		for r, entry := range []operand.Mem{a, a.Idx(aRow, 1), a.Idx(aRow, 2), a.Idx(aRow3, 1)} {
			v := t.broadcast(entry)
			for k, column := range columns {
				build.VFMADD231PD(column, v, sums[3*r+k])
			}
		}
		build.ADDQ(aStep, a.Base)
		build.ADDQ(bStep, b.Base)
	})
	c, cRow, cCol := slice("c"), field(4), field(5)
	for r := range 4 {
		for k, entry := range []operand.Mem{c, c.Idx(cCol, 1), c.Idx(cCol, 2)} {
			build.VMOVUPD(sums[3*r+k], entry)
		}
		build.ADDQ(cRow, c.Base)
	}
	end()
}

func scalar(m operand.Mem) reg.VecVirtual {
	v := build.XMM()
	build.VMOVSD(m, v)
	return v
}

func argument(name string) operand.Mem {
	basic, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}
