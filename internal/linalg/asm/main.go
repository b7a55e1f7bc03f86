// Command asm generates the amd64 kernels of package linalg.
//
// A kernel is written once, for a vector of any width, and emitted for AVX2 and
// for AVX-512. Its meaning is that of its twin in portable.go.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("!purego")
	one := build.ConstData("one", operand.F64(1))
	for _, t := range []target{
		{suffix: "AVX2", lanes: 4, vec: build.YMM, one: one},
		{suffix: "AVX512", lanes: 8, vec: build.ZMM, one: one},
	} {
		t.dot()
		t.axpby()
		t.axpyDot()
		t.rowsFetch()
		t.rowsRelay()
		t.rowsDot("rowsDot", 4)
		t.rowsAdd("rowsAdd", "y")
		t.rowsDots()
		t.rowsAdd("rowsAddTwo", "y0", "y1")
		t.rowsDot("eightDot", 8)
		t.eightAddDot()
		t.tile()
		t.laneDot()
		t.laneAxpby()
		t.laneSym()
		t.laneRows()
		t.laneFactor()
		t.laneSpread()
	}
	handOver()
	sparseKernels()
	build.Generate()
}

// target is one instruction set. No kernel uses masks or needs more than 16
// vector registers, so the two differ in little but width.
type target struct {
	suffix string
	lanes  int
	vec    func() reg.VecVirtual
	one    operand.Mem
}

func (t target) bytes() int { return 8 * t.lanes }

func (t target) begin(name, signature string) {
	build.TEXT(name+t.suffix, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func (t target) zero() reg.VecVirtual {
	v := t.vec()
	build.VXORPD(v, v, v)
	return v
}

func (t target) load(m operand.Mem) reg.VecVirtual {
	v := t.vec()
	build.VMOVUPD(m, v)
	return v
}

func (t target) broadcast(m operand.Mem) reg.VecVirtual {
	v := t.vec()
	build.VBROADCASTSD(m, v)
	return v
}

// fold leaves the sum of v's lanes in its lowest one.
func (t target) fold(v reg.VecVirtual) {
	if t.lanes == 8 {
		upper := build.YMM()
		build.VEXTRACTF64X4(operand.U8(1), v, upper)
		build.VADDPD(upper, v.AsY(), v.AsY())
	}
	upper := build.XMM()
	build.VEXTRACTF128(operand.U8(1), v.AsY(), upper)
	build.VADDPD(upper, v.AsX(), v.AsX())
	build.VHADDPD(v.AsX(), v.AsX(), v.AsX())
}

func repeat[T any](n int, f func(i int) T) []T {
	out := make([]T, n)
	for i := range out {
		out[i] = f(i)
	}
	return out
}

func (t target) zeros(n int) []reg.VecVirtual {
	return repeat(n, func(int) reg.VecVirtual { return t.zero() })
}

// loadEach loads n vectors that follow one another in memory.
func (t target) loadEach(n int, m operand.Mem) []reg.VecVirtual {
	return repeat(n, func(i int) reg.VecVirtual { return t.load(m.Offset(i * t.bytes())) })
}

func slice(name string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(name).Base(), build.GP64())}
}

func word(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// stride loads a count of float64s, as bytes.
func stride(name string) reg.Register {
	r := word(name)
	build.SHLQ(operand.U8(3), r)
	return r
}

// size loads a slice's length, as bytes.
func size(name string) reg.Register {
	r := build.Load(build.Param(name).Len(), build.GP64())
	build.SHLQ(operand.U8(3), r)
	return r
}

func address(m operand.Mem) operand.Mem {
	r := build.GP64()
	build.LEAQ(m, r)
	return operand.Mem{Base: r}
}

func counter() reg.Register {
	r := build.GP64()
	build.XORQ(r, r)
	return r
}

// loop emits: for ; i+step <= limit; i += step { body }.
func loop(label string, i, limit reg.Register, step int, body func()) {
	last := address(operand.Mem{Base: limit, Disp: -step}).Base
	build.JMP(operand.LabelRef(label + "_test"))
	build.Label(label)
	body()
	build.ADDQ(operand.U32(step), i)
	build.Label(label + "_test")
	build.CMPQ(i, last)
	build.JLE(operand.LabelRef(label))
}

// loopBack covers what loop would from i = 0, in reverse, and leaves i as loop
// would. step must be a power of two.
func loopBack(label string, i, limit reg.Register, step int, body func()) {
	roundDown := func() {
		build.MOVQ(limit, i)
		build.ANDQ(operand.I32(-step), i)
	}
	roundDown()
	build.JMP(operand.LabelRef(label + "_test"))
	build.Label(label)
	body()
	build.Label(label + "_test")
	build.SUBQ(operand.U32(step), i)
	build.JGE(operand.LabelRef(label))
	roundDown()
}

// countdown emits: for ; n > 0; n -= by { body }.
func countdown(label string, n reg.Register, by int, body func()) {
	build.TESTQ(n, n)
	build.JLE(operand.LabelRef(label + "_done"))
	build.Label(label)
	body()
	build.SUBQ(operand.U32(by), n)
	build.JG(operand.LabelRef(label))
	build.Label(label + "_done")
}

func advance(by int, pointers ...operand.Mem) {
	for _, p := range pointers {
		build.ADDQ(operand.I32(by), p.Base)
	}
}
