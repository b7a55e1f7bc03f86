//go:build !purego

package linalg

// Every arm64 processor has NEON. It serves the kernels that hold most of a
// gradient's time, and the others stay portable.
func nativePaths() []*kernels {
	k := portable
	k.name, k.lanes, k.tile = "neon", 4, tileNEON
	k.laneDot, k.laneAxpby, k.laneSym, k.laneRows = laneDotNEON, laneAxpbyNEON, laneSymNEON, laneRowsNEON
	k.laneFactor, k.laneSpread = laneFactorNEON, laneSpreadNEON
	k.useNEONRows()
	return []*kernels{&k}
}

// useNEONRows composes the row kernels as portable.go does from dotFour and addFour.
func (k *kernels) useNEONRows() {
	k.rowsDot = func(coef *[8]float64, data []float64, at *[8]int, z []float64) {
		dotFourNEON(coef[:4], data, at[:4], z)
	}
	k.rowsAdd = func(coef *[8]float64, data []float64, at *[8]int, y []float64) {
		addFourNEON(coef[:4], data, at[:4], y)
	}
	k.rowsRelay = func(coef *[8]float64, data []float64, at *[8]int, z, y []float64) {
		addFourNEON(coef[:4], data, at[:4], y)
		dotFourNEON(coef[:4], data, at[4:], z)
	}
	k.rowsDots = func(coef *[8]float64, data []float64, at *[8]int, z0, z1 []float64) {
		dotFourNEON(coef[:4], data, at[:4], z0)
		dotFourNEON(coef[4:], data, at[:4], z1)
	}
	k.rowsAddTwo = func(coef *[8]float64, data []float64, at *[8]int, y0, y1 []float64) {
		addFourNEON(coef[:4], data, at[:4], y0)
		addFourNEON(coef[4:], data, at[:4], y1)
	}
	k.eightDot = func(coef *[8]float64, data []float64, at *[8]int, z []float64) {
		dotFourNEON(coef[:4], data, at[:4], z)
		dotFourNEON(coef[4:], data, at[4:], z)
	}
	k.eightAddDot = func(coef *[8]float64, data []float64, at *[8]int, z, y []float64) {
		addFourNEON(coef[:4], data, at[:4], y)
		addFourNEON(coef[4:], data, at[4:], y)
		k.eightDot(coef, data, at, z)
	}
}
