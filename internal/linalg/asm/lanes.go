package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// nodeBlock is the number of quadrature nodes held in registers at once.
const nodeBlock = 8

func (t target) laneDot() {
	t.begin("laneDot", "func(dst, x, y []float64)")
	x, y, n, i := slice("x"), slice("y"), size("x"), counter()
	sums := t.zeros(2)
	over := func(label string, sums []reg.VecVirtual) {
		loop(label, i, n, len(sums)*t.bytes(), func() {
			for k, sum := range sums {
				at := k * t.bytes()
				build.VFMADD231PD(y.Idx(i, 1).Offset(at), t.load(x.Idx(i, 1).Offset(at)), sum)
			}
		})
	}
	over("pair", sums)
	over("single", sums[:1])
	build.VADDPD(sums[1], sums[0], sums[0])
	build.VMOVUPD(sums[0], slice("dst"))
	end()
}

func (t target) laneAxpby() {
	t.begin("laneAxpby", "func(dst, alpha, x, beta, y []float64)")
	alpha, beta := t.load(slice("alpha")), t.load(slice("beta"))
	dst, x, y, n, i := slice("dst"), slice("x"), slice("y"), size("dst"), counter()
	loop("entry", i, n, t.bytes(), func() {
		v := t.vec()
		build.VMULPD(y.Idx(i, 1), beta, v)
		build.VFMADD231PD(x.Idx(i, 1), alpha, v)
		build.VMOVUPD(v, dst.Idx(i, 1))
	})
	end()
}

// laneSym takes two rows at a time, so that they share the loads of a column.
func (t target) laneSym() {
	t.begin("laneSym", "func(a []float64, stride int, v, w, u, p []float64)")
	row, rowBytes := slice("a"), stride("stride")
	v, w, u, p := slice("v"), slice("w"), slice("u"), slice("p")
	n, i := size("p"), counter()

	type entries struct{ v, w, u reg.VecVirtual }
	at := func(index reg.Register, offset int) entries {
		get := func(m operand.Mem) reg.VecVirtual { return t.load(m.Idx(index, 1).Offset(offset)) }
		return entries{get(v), get(w), get(u)}
	}
	// update rewrites one entry, adds its share to its row's sum and returns it.
	update := func(m operand.Mem, r, c entries, sum reg.VecVirtual) reg.VecVirtual {
		x := t.load(m)
		build.VFNMADD231PD(r.v, c.w, x)
		build.VFNMADD231PD(r.w, c.v, x)
		build.VMOVUPD(x, m)
		build.VFMADD231PD(x, c.u, sum)
		return x
	}

	build.TESTQ(operand.U32(t.bytes()), n)
	build.JZ(operand.LabelRef("even"))
	corner, sum := at(i, 0), t.zero()
	update(row, corner, corner, sum)
	build.VMOVUPD(sum, p)
	build.ADDQ(rowBytes, row.Base)
	build.ADDQ(operand.U32(t.bytes()), i)
	build.Label("even")

	loop("rows", i, n, 2*t.bytes(), func() {
		next := address(row.Idx(rowBytes, 1))
		upper, lower, sums, j := at(i, 0), at(i, t.bytes()), t.zeros(2), counter()
		loop("column", j, i, t.bytes(), func() {
			column, product := at(j, 0), t.load(p.Idx(j, 1))
			build.VFMADD231PD(update(row.Idx(j, 1), upper, column, sums[0]), upper.u, product)
			build.VFMADD231PD(update(next.Idx(j, 1), lower, column, sums[1]), lower.u, product)
			build.VMOVUPD(product, p.Idx(j, 1))
		})
		update(row.Idx(i, 1), upper, upper, sums[0])
		build.VFMADD231PD(update(next.Idx(i, 1), lower, upper, sums[1]), lower.u, sums[0])
		update(next.Idx(i, 1).Offset(t.bytes()), lower, lower, sums[1])
		build.VMOVUPD(sums[0], p.Idx(i, 1))
		build.VMOVUPD(sums[1], p.Idx(i, 1).Offset(t.bytes()))
		build.LEAQ(row.Idx(rowBytes, 2), row.Base)
	})
	end()
}

func (t target) laneRows() {
	t.begin("laneRows", "func(a []float64, stride int, v, u, coef []float64)")
	rowBytes := stride("stride")
	rows := []operand.Mem{slice("a")}
	for r := range 3 {
		rows = append(rows, address(rows[r].Idx(rowBytes, 1)))
	}
	v, u, from, n, j := slice("v"), slice("u"), slice("coef"), size("v"), counter()
	coef, sums := t.loadEach(4, from), t.zeros(4)
	loop("column", j, n, t.bytes(), func() {
		vj, uj := t.load(v.Idx(j, 1)), t.load(u.Idx(j, 1))
		for r, row := range rows {
			x := t.load(row.Idx(j, 1))
			build.VFNMADD231PD(coef[r], vj, x)
			build.VMOVUPD(x, row.Idx(j, 1))
			build.VFMADD231PD(x, uj, sums[r])
		}
	})
	for r, sum := range sums {
		build.VMOVUPD(sum, from.Offset(r*t.bytes()))
	}
	end()
}

func (t target) laneFactor() {
	t.begin("laneFactor", "func(ratio, peak, diag, off, shift, weight []float64)")
	ratio, peak, diag, off := slice("ratio"), slice("peak"), slice("diag"), slice("off")
	shift, weight := slice("shift"), slice("weight")
	block := nodeBlock * t.bytes()
	node := func(m operand.Mem, k int) operand.Mem { return m.Offset(k * t.bytes()) }

	one, zero, carry := t.broadcast(t.one), t.zero(), t.zeros(nodeBlock)
	countdown("forward", size("diag"), t.bytes(), func() {
		a, b, minusB := t.load(diag), t.load(off), t.vec()
		build.VSUBPD(b, zero, minusB)
		for k, c := range carry {
			x := t.vec()
			build.VADDPD(node(shift, k), a, x)
			build.VADDPD(c, x, x)
			build.VDIVPD(x, one, x)
			build.VMOVUPD(x, node(peak, k))
			build.VMULPD(minusB, x, x)
			build.VMOVUPD(x, node(ratio, k))
			build.VMULPD(b, x, c)
		}
		advance(t.bytes(), diag, off)
		advance(block, ratio, peak)
	})
	below := t.zeros(nodeBlock)
	countdown("backward", size("diag"), t.bytes(), func() {
		advance(-block, ratio, peak)
		for k, z := range below {
			x := t.load(node(ratio, k))
			build.VMULPD(x, z, z)
			build.VFMADD213PD(node(peak, k), x, z)
			build.VMULPD(node(weight, k), z, x)
			build.VMOVUPD(x, node(peak, k))
		}
	})
	end()
}

func (t target) laneSpread() {
	t.begin("laneSpread", "func(out []float64, stride, n int, ratio, peak []float64)")
	defer end()
	defer flushSubnormals()()
	row, rowBytes, ratio, peak := slice("out"), stride("stride"), slice("ratio"), slice("peak")
	i := counter()
	countdown("row", word("n"), 1, func() {
		z := t.loadEach(nodeBlock, peak)
		j := address(operand.Mem{Base: i}).Base
		build.JMP(operand.LabelRef("add"))
		build.Label("column")
		for k := range z {
			build.VMULPD(ratio.Idx(j, nodeBlock).Offset(k*t.bytes()), z[k], z[k])
		}
		build.Label("add")
		sum := t.sum(z)
		build.VADDPD(row.Idx(j, 1), sum, sum)
		build.VMOVUPD(sum, row.Idx(j, 1))
		build.SUBQ(operand.U32(t.bytes()), j)
		build.JGE(operand.LabelRef("column"))
		build.ADDQ(rowBytes, row.Base)
		build.ADDQ(operand.U32(t.bytes()), i)
		advance(nodeBlock*t.bytes(), peak)
	})
}

// sum adds vectors as a balanced tree, leaving them unchanged.
func (t target) sum(terms []reg.VecVirtual) reg.VecVirtual {
	if len(terms) == 1 {
		return terms[0]
	}
	left, right, total := t.sum(terms[:len(terms)/2]), t.sum(terms[len(terms)/2:]), t.vec()
	build.VADDPD(left, right, total)
	return total
}

// flushSubnormals rounds underflow to zero until its result is called. Entries
// far from the diagonal decay through the subnormals, which cost some
// processors a hundred cycles each.
func flushSubnormals() (restore func()) {
	const flushToZero = 1 << 15
	saved, changed, bits := build.AllocLocal(4), build.AllocLocal(4), build.GP32()
	build.VSTMXCSR(saved)
	build.MOVL(saved, bits)
	build.ORL(operand.U32(flushToZero), bits)
	build.MOVL(bits, changed)
	build.VLDMXCSR(changed)
	return func() { build.VLDMXCSR(saved) }
}
