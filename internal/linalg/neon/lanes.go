package main

// nodeBlock is the number of quadrature nodes held in registers at once.
const nodeBlock = 8

func (p *program) laneDot() {
	p.begin("laneDot", slices("dst", "x", "y")...)
	x, y, n, sums := p.base("x"), p.base("y"), p.length("x"), p.zeros(2)
	over := func(label string, sums []vector) {
		p.loop(label, n, len(sums)*lanes, func() {
			for _, sum := range sums {
				p.fmla(sum, p.load(next(x)), p.load(next(y)))
			}
		})
	}
	over("pair", sums)
	over("single", sums[:1])
	p.fadd(sums[0], sums[0], sums[1])
	p.store(sums[0], at(p.base("dst"), 0))
	p.end()
}

func (p *program) laneAxpby() {
	p.begin("laneAxpby", slices("dst", "alpha", "x", "beta", "y")...)
	alpha, beta := p.load(at(p.base("alpha"), 0)), p.load(at(p.base("beta"), 0))
	dst, x, y := p.base("dst"), p.base("x"), p.base("y")
	p.loop("entry", p.length("dst"), lanes, func() {
		v := p.load(next(y))
		p.fmul(v, v, beta)
		p.fmla(v, p.load(next(x)), alpha)
		p.store(v, next(dst))
	})
	p.end()
}

// laneSym takes two rows at a time, so that they share the loads of a column.
func (p *program) laneSym() {
	p.begin("laneSym", append([]string{"a []float64", "stride int"}, slices("v", "w", "u", "p")...)...)
	row, rowBytes, n := p.base("a"), p.inBytes(p.word("stride")), p.length("p")
	done := p.move("ZR") // the rows above, times lanes

	type cursor struct{ v, w, u general }
	type entries struct{ v, w, u vector }
	start := func() cursor { return cursor{p.base("v"), p.base("w"), p.base("u")} }
	take := func(c cursor) entries { return entries{p.load(next(c.v)), p.load(next(c.w)), p.load(next(c.u))} }
	// update rewrites a row's next entry, adds its share to the row's sum and returns it.
	x := p.vector()
	update := func(row general, r, c entries, sum vector) vector {
		p.loadTo(x, at(row, 0))
		p.fmls(x, r.v, c.w)
		p.fmls(x, r.w, c.v)
		p.store(x, next(row))
		p.fmla(sum, x, c.u)
		return x
	}

	diagonal := start()
	p.emit("TST $%d, %s", lanes, n)
	p.emit("BEQ even")
	p.scope(func() {
		corner, sum := take(diagonal), p.zeros(1)[0]
		update(p.clone(row), corner, corner, sum)
		p.store(sum, at(p.base("p"), 0))
		p.add(row, rowBytes)
		p.advance(lanes, done)
	})
	p.label("even")

	p.loop("rows", n, 2*lanes, func() {
		first, second, columns, out := p.clone(row), p.plus(row, rowBytes), start(), p.base("p")
		upper, lower, sums := take(diagonal), take(diagonal), p.zeros(2)
		p.loop("column", p.clone(done), lanes, func() {
			column, product := take(columns), p.load(at(out, 0))
			p.fmla(product, update(first, upper, column, sums[0]), upper.u)
			p.fmla(product, update(second, lower, column, sums[1]), lower.u)
			p.store(product, next(out))
		})
		update(first, upper, upper, sums[0])
		p.fmla(sums[0], update(second, lower, upper, sums[1]), lower.u)
		update(second, lower, lower, sums[1])
		p.store(sums[0], at(out, 0))
		p.store(sums[1], at(out, 1))
		p.emit("ADD %s<<1, %s", rowBytes, row)
		p.advance(2*lanes, done)
	})
	p.end()
}

func (p *program) laneRows() {
	p.begin("laneRows", append([]string{"a []float64", "stride int"}, slices("v", "u", "coef")...)...)
	rows := p.spaced(4, p.base("a"), p.inBytes(p.word("stride")))
	v, u, from := p.base("v"), p.base("u"), p.base("coef")
	coef, sums := p.loadEach(4, from), p.zeros(4)
	p.loop("column", p.length("v"), lanes, func() {
		vj, uj := p.load(next(v)), p.load(next(u))
		for r, row := range rows {
			x := p.load(at(row, 0))
			p.fmls(x, coef[r], vj)
			p.store(x, next(row))
			p.fmla(sums[r], x, uj)
		}
	})
	for r, sum := range sums {
		p.store(sum, at(from, r))
	}
	p.end()
}

func (p *program) laneFactor() {
	p.begin("laneFactor", slices("ratio", "peak", "diag", "off", "shift", "weight")...)
	ratio, peak, diag, off := p.base("ratio"), p.base("peak"), p.base("diag"), p.base("off")
	shift, weight := p.base("shift"), p.base("weight")
	p.scope(func() {
		carry, one := p.zeros(nodeBlock), p.registers(1)[0]
		p.emit("VDUP %s, V%d.D2", p.move("$0x3ff0000000000000"), one)
		p.loop("forward", p.length("diag"), lanes, func() {
			a, b, minusB, x := p.load(next(diag)), p.load(next(off)), p.vector(), p.vector()
			p.fneg(minusB, b)
			for k, c := range carry {
				p.fadd(x, p.loadTo(x, at(shift, k)), a)
				p.fadd(x, x, c)
				p.fdiv(x, vector{one, one}, x)
				p.store(x, at(peak, k))
				p.fmul(x, x, minusB)
				p.store(x, at(ratio, k))
				p.fmul(c, x, b)
			}
			p.advance(nodeBlock*vectorBytes, ratio, peak)
		})
	})
	below := p.zeros(nodeBlock)
	p.loop("backward", p.length("diag"), lanes, func() {
		p.advance(-nodeBlock*vectorBytes, ratio, peak)
		r, x := p.vector(), p.vector()
		for k, z := range below {
			p.fmul(x, z, p.loadTo(r, at(ratio, k)))
			p.fmla(p.loadTo(z, at(peak, k)), x, r)
			p.fmul(x, z, p.loadTo(x, at(weight, k)))
			p.store(x, at(peak, k))
		}
	})
	p.end()
}

func (p *program) laneSpread() {
	p.begin("laneSpread", append([]string{"out []float64", "stride int", "n int"}, slices("ratio", "peak")...)...)
	diagonal, diagonalStep := p.base("out"), p.inBytes(p.word("stride"))
	ratios, peak, i := p.base("ratio"), p.base("peak"), p.move("ZR")
	p.advance(vectorBytes, diagonalStep)
	p.loop("row", p.word("n"), 1, func() {
		z, entry, ratio := p.loadEach(nodeBlock, peak), p.clone(diagonal), p.clone(ratios)
		addLeftward := func() {
			sum := p.sum(z)
			p.fadd(sum, sum, p.load(at(entry, 0)))
			p.store(sum, address{base: entry, step: -vectorBytes})
		}
		p.scope(addLeftward)
		p.loop("column", p.clone(i), 1, func() {
			p.advance(-nodeBlock*vectorBytes, ratio)
			for k := range z {
				p.scope(func() { p.fmul(z[k], z[k], p.load(at(ratio, k))) })
			}
			addLeftward()
		})
		p.add(diagonal, diagonalStep)
		p.advance(nodeBlock*vectorBytes, ratios, peak)
		p.advance(1, i)
	})
	p.end()
}

// sum adds vectors as a balanced tree, leaving them unchanged.
func (p *program) sum(terms []vector) vector {
	if len(terms) == 1 {
		return terms[0]
	}
	total := p.vector()
	p.scope(func() { p.fadd(total, p.sum(terms[:len(terms)/2]), p.sum(terms[len(terms)/2:])) })
	return total
}
