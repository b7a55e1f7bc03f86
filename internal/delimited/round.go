package delimited

import (
	"math"
	"math/big"
	"math/bits"
	"sync"
)

// Beyond these powers of ten, a mantissa of up to 19 digits may leave the normal range of float64.
const (
	minPower = -300
	maxPower = 280
)

// widePower is 10^q, cut off after its leading 128 bits: a little over (hi·2⁶⁴ + lo)·2^exponent.
type widePower struct {
	hi, lo   uint64
	exponent int
}

var widePowers = sync.OnceValue(func() []widePower {
	const headroom = 1200 // bits, more than 10^-minPower has
	powers := make([]widePower, maxPower-minPower+1)
	for i := range powers {
		q := int64(minPower + i)
		v := new(big.Int).Lsh(big.NewInt(1), headroom)
		if tens := new(big.Int).Exp(big.NewInt(10), big.NewInt(max(q, -q)), nil); q < 0 {
			v.Quo(v, tens)
		} else {
			v.Mul(v, tens)
		}
		excess := v.BitLen() - 128
		lo := new(big.Int).And(v.Rsh(v, uint(excess)), new(big.Int).SetUint64(math.MaxUint64))
		powers[i] = widePower{v.Rsh(v, 64).Uint64(), lo.Uint64(), excess - headroom}
	}
	return powers
})

// roundDecimal returns the float64 nearest to mantissa·10^power, or false in the rare cases that need
// strconv. It saves scanning the digits a second time, which is most of the cost of a file written at
// full precision.
func roundDecimal(mantissa uint64, power int) (float64, bool) {
	if mantissa <= 1<<53 && power >= -22 && power <= 22 {
		// Both operands are exact, so the one operation rounds correctly (Clinger, 1990).
		if power < 0 {
			return float64(mantissa) / powersOfTen[-power], true
		}
		return float64(mantissa) * powersOfTen[power], true
	}
	if mantissa == 0 || power < minPower || power > maxPower {
		return 0, mantissa == 0
	}
	// The idea of Eisel and Lemire: hi:lo falls short of the exact product by less than 2, so it rounds the
	// same way unless it is that close to half-way between two floats.
	p, zeros := widePowers()[power-minPower], bits.LeadingZeros64(mantissa)
	hi, lo := bits.Mul64(mantissa<<zeros, p.hi)
	extra, _ := bits.Mul64(mantissa<<zeros, p.lo)
	lo, carry := bits.Add64(lo, extra, 0)
	hi += carry
	dropped := 10 + int(hi>>63)
	rest, half := hi&(1<<dropped-1), uint64(1)<<(dropped-1)
	if rest == half && lo == 0 || rest == half-1 && lo >= math.MaxUint64-1 {
		return 0, false
	}
	significand, exponent := (hi>>(dropped-1)+1)>>1, p.exponent+128-zeros+dropped+52
	// Adding the significand puts its leading bit, or the carry out of it, into the exponent.
	return math.Float64frombits(uint64(exponent+1022)<<52 + significand), true
}

var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}
