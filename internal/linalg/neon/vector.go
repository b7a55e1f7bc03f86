package main

import "fmt"

const (
	lanes       = 4
	vectorBytes = 8 * lanes
)

// vector is the two registers of four lanes, or one register that is loaded and
// stored as a scalar.
type vector []int

func (p *program) registers(n int) vector {
	if p.vectors += n; p.vectors > 32 {
		panic("out of vector registers")
	}
	return repeat(n, func(i int) int { return p.vectors - n + i })
}

func (p *program) vector() vector { return p.registers(lanes / 2) }

func (p *program) zeros(n int) []vector {
	return repeat(n, func(int) vector {
		v := p.vector()
		for _, r := range v {
			p.emit("VMOVI $0, V%d.B16", r)
		}
		return v
	})
}

// address is a base register, an offset from it, and the bytes by which the base
// advances after the access.
type address struct {
	base         general
	offset, step int
}

// at addresses the k-th vector from base.
func at(base general, k int) address { return address{base: base, offset: k * vectorBytes} }

// next addresses base, and then advances it by one vector.
func next(base general) address { return address{base: base, step: vectorBytes} }

func (a address) String() string { return fmt.Sprintf("%d(%s)", a.offset, a.base) }

// moveOn advances an address with an addition of its own. In LLVM's models the
// base of a post-indexed store waits for the data, which chains the iterations.
func (p *program) moveOn(a address) {
	if a.step != 0 {
		p.advance(a.step, a.base)
	}
}

func (p *program) loadTo(v vector, a address) vector {
	if len(v) == 1 {
		p.emit("FMOVD %s, F%d", a, v[0])
	} else {
		p.emit("FLDPQ %s, (F%d, F%d)", a, v[0], v[1])
	}
	p.moveOn(a)
	return v
}

func (p *program) load(a address) vector { return p.loadTo(p.vector(), a) }

// loadEach loads n vectors that follow one another in memory.
func (p *program) loadEach(n int, base general) []vector {
	return repeat(n, func(k int) vector { return p.load(at(base, k)) })
}

func (p *program) store(v vector, a address) {
	if len(v) == 1 {
		p.emit("FMOVD F%d, %s", v[0], a)
	} else {
		p.emit("FSTPQ (F%d, F%d), %s", v[0], v[1], a)
	}
	p.moveOn(a)
}

// fmla adds x·y to sum, and fmls subtracts it. Both round once.
func (p *program) fmla(sum, x, y vector) { p.fused("VFMLA", sum, x, y) }
func (p *program) fmls(sum, x, y vector) { p.fused("VFMLS", sum, x, y) }

func (p *program) fused(op string, sum, x, y vector) {
	for h := range x {
		p.emit("%s V%d.D2, V%d.D2, V%d.D2", op, y[h], x[h], sum[h])
	}
}

// Go's assembler lacks the instructions from here on, so they are raw words.

func (p *program) fadd(dst, x, y vector) { p.binary("fadd", 0x4e60d400, dst, x, y) }
func (p *program) fmul(dst, x, y vector) { p.binary("fmul", 0x6e60dc00, dst, x, y) }
func (p *program) fdiv(dst, x, y vector) { p.binary("fdiv", 0x6e60fc00, dst, x, y) }

// faddp sets a register's lanes to the sum of x's and the sum of y's.
func (p *program) faddp(dst, x, y vector) { p.binary("faddp", 0x6e60d400, dst, x, y) }

func (p *program) binary(op string, opcode uint32, dst, x, y vector) {
	for h, d := range dst {
		p.raw(fmt.Sprintf("%s v%d.2d, v%d.2d, v%d.2d", op, d, x[h], y[h]), opcode, d, x[h], y[h])
	}
}

func (p *program) fneg(dst, x vector) {
	for h, d := range dst {
		p.raw(fmt.Sprintf("fneg v%d.2d, v%d.2d", d, x[h]), 0x6ee0f800, d, x[h], 0)
	}
}

// fmlaScalar adds x times a scalar to sum.
func (p *program) fmlaScalar(sum, x, scalar vector) {
	for h, d := range sum {
		p.raw(fmt.Sprintf("fmla v%d.2d, v%d.2d, v%d.d[0]", d, x[h], scalar[0]), 0x4fc01000, d, x[h], scalar[0])
	}
}

func (p *program) raw(text string, opcode uint32, d, n, m int) {
	word := opcode | uint32(m<<16|n<<5|d)
	p.words[text] = word
	p.emit("WORD $%#08x // %s", word, text)
}
