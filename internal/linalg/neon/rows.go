package main

// fourRows returns the addresses of the rows of data that start at at[0:4].
func (p *program) fourRows() []general {
	data, starts := p.base("data"), p.base("at")
	return repeat(4, func(r int) general {
		row := p.move("%d(%s)", 8*r, starts)
		p.emit("ADD %s<<3, %s, %[1]s", row, data)
		return row
	})
}

// across emits body for whole vectors, and again for the scalars that remain.
// body is given a function to make a vector of that width, and its size in bytes.
func (p *program) across(n general, body func(fresh func() vector, size int)) {
	p.loop("vector", n, lanes, func() { body(p.vector, vectorBytes) })
	p.loop("scalar", n, 1, func() { body(func() vector { return p.registers(1) }, 8) })
}

func (p *program) dotFour() {
	p.begin("dotFour", "out []float64", "data []float64", "at []int", "z []float64")
	rows, z, sums := p.fourRows(), p.base("z"), p.zeros(4)
	// Loading a scalar clears the register's other lane, which then adds zero.
	p.across(p.length("z"), func(fresh func() vector, size int) {
		v := p.loadTo(fresh(), address{base: z, step: size})
		for r, row := range rows {
			p.fmla(sums[r], p.loadTo(fresh(), address{base: row, step: size}), v)
		}
	})
	for _, sum := range sums {
		p.fadd(sum[:1], sum[:1], sum[1:])
	}
	totals := p.vector()
	p.faddp(totals, vector{sums[0][0], sums[2][0]}, vector{sums[1][0], sums[3][0]})
	p.store(totals, at(p.base("out"), 0))
	p.end()
}

func (p *program) addFour() {
	p.begin("addFour", "coef []float64", "data []float64", "at []int", "y []float64")
	rows, y, from := p.fourRows(), p.base("y"), p.base("coef")
	coef := repeat(4, func(r int) vector { return p.loadTo(p.registers(1), address{base: from, offset: 8 * r}) })
	p.across(p.length("y"), func(fresh func() vector, size int) {
		sum := p.loadTo(fresh(), at(y, 0))
		for r, row := range rows {
			p.fmlaScalar(sum, p.loadTo(fresh(), address{base: row, step: size}), coef[r])
		}
		p.store(sum, address{base: y, step: size})
	})
	p.end()
}

func (p *program) tile() {
	const tileRows, tileCols = 4, 3
	p.begin("tile", "depth int", "a []float64", "b []float64", "c []float64", "s *[6]int")
	strides := p.word("s")
	stride := func(place int) general { return p.inBytes(p.move("%d(%s)", 8*place, strides)) }
	sums := p.zeros(tileRows * tileCols)
	p.scope(func() {
		rows, aStep, aOffset := p.spaced(tileRows, p.base("a"), stride(0)), stride(1), p.move("ZR")
		columns, bStep := p.spaced(tileCols, p.base("b"), stride(2)), stride(3)
		p.loop("depth", p.word("depth"), 1, func() {
			b := repeat(tileCols, func(k int) vector {
				defer p.add(columns[k], bStep)
				return p.load(at(columns[k], 0))
			})
			a := p.registers(1)
			for r, row := range rows {
				p.emit("FMOVD (%s)(%s), F%d", row, aOffset, a[0])
				for k := range b {
					p.fmlaScalar(sums[r*tileCols+k], b[k], a)
				}
			}
			p.add(aOffset, aStep)
		})
	})
	cRow := stride(4)
	for k, column := range p.spaced(tileCols, p.base("c"), stride(5)) {
		for r := range tileRows {
			p.store(sums[r*tileCols+k], at(column, 0))
			p.add(column, cRow)
		}
	}
	p.end()
}
