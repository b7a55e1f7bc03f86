package main

import (
	"bytes"
	"fmt"
	"strings"
)

// program is the assembly so far, and the state of the kernel being written.
type program struct {
	code, stubs bytes.Buffer
	words       map[string]uint32 // each raw word, by its text in Arm's syntax

	offsets           map[string]int // of the arguments
	generals, vectors int            // registers in use
}

// general is a general-purpose register.
type general int

func (r general) String() string { return fmt.Sprint("R", int(r)) }

func (p *program) emit(format string, args ...any) { fmt.Fprintf(&p.code, "\t"+format+"\n", args...) }

func (p *program) label(name string) { fmt.Fprintf(&p.code, "\n%s:\n", name) }

// begin starts a kernel. Each parameter is a name and a type: a slice or one word.
func (p *program) begin(name string, params ...string) {
	p.offsets, p.generals, p.vectors = map[string]int{}, 0, 0
	size := 0
	for _, param := range params {
		name, kind, _ := strings.Cut(param, " ")
		p.offsets[name] = size
		if size += 8; strings.HasPrefix(kind, "[]") {
			size += 16
		}
	}
	fmt.Fprintf(&p.stubs, "\n//go:noescape\nfunc %sNEON(%s)\n", name, strings.Join(params, ", "))
	fmt.Fprintf(&p.code, "\nTEXT ·%sNEON(SB), NOSPLIT, $0-%d\n", name, size)
}

func (p *program) end() { p.emit("RET") }

// slices declares parameters of type []float64.
func slices(names ...string) []string {
	return repeat(len(names), func(i int) string { return names[i] + " []float64" })
}

func repeat[T any](n int, f func(i int) T) []T {
	out := make([]T, n)
	for i := range out {
		out[i] = f(i)
	}
	return out
}

// move returns a new register that holds an operand.
func (p *program) move(format string, args ...any) general {
	if p.generals == 16 {
		panic("out of general registers: the linker and the system own the next ones")
	}
	r := general(p.generals)
	p.generals++
	p.emit("MOVD %s, %s", fmt.Sprintf(format, args...), r)
	return r
}

func (p *program) clone(r general) general { return p.move("%s", r) }

func (p *program) word(name string) general { return p.move("%s+%d(FP)", name, p.offsets[name]) }

func (p *program) base(name string) general { return p.move("%s_base+%d(FP)", name, p.offsets[name]) }

func (p *program) length(name string) general {
	return p.move("%s_len+%d(FP)", name, p.offsets[name]+8)
}

// inBytes turns a count of float64s into bytes.
func (p *program) inBytes(r general) general {
	p.emit("LSL $3, %s", r)
	return r
}

// plus returns a new register that holds a + b.
func (p *program) plus(a, b general) general {
	sum := p.clone(a)
	p.add(sum, b)
	return sum
}

// spaced returns n addresses a stride apart.
func (p *program) spaced(n int, first, stride general) []general {
	all := []general{first}
	for k := range n - 1 {
		all = append(all, p.plus(all[k], stride))
	}
	return all
}

func (p *program) add(to, by general) { p.emit("ADD %s, %s", by, to) }

func (p *program) advance(by int, pointers ...general) {
	for _, r := range pointers {
		p.emit("ADD $%d, %s", by, r)
	}
}

// loop emits: for ; n >= step; n -= step { body }. The registers that body
// takes are free afterwards.
func (p *program) loop(label string, n general, step int, body func()) {
	p.emit("SUBS $%d, %s", step, n)
	p.emit("BLT %s_done", label)
	p.label(label)
	p.scope(body)
	p.emit("SUBS $%d, %s", step, n)
	p.emit("BGE %s", label)
	p.label(label + "_done")
	p.advance(step, n)
}

// scope frees the registers that body takes.
func (p *program) scope(body func()) {
	generals, vectors := p.generals, p.vectors
	body()
	p.generals, p.vectors = generals, vectors
}
