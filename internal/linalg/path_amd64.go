//go:build !purego

package linalg

import "golang.org/x/sys/cpu"

func nativePaths() []*kernels {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	sparse := sparseKernels{sparseDotFMA, sparseAxpyFMA, sparseDotsFMA, sparseAxpysFMA}
	avx2 := &kernels{
		name: "avx2", lanes: 4, sparse: sparse,
		dot: dotAVX2, axpby: axpbyAVX2, axpyDot: axpyDotAVX2, handOver: handOverAMD64, tile: tileAVX2,
		rowsRelay: rowsRelayAVX2, rowsFetch: rowsFetchAVX2, rowsDot: rowsDotAVX2, rowsAdd: rowsAddAVX2,
		rowsDots: rowsDotsAVX2, rowsAddTwo: rowsAddTwoAVX2, eightDot: eightDotAVX2, eightAddDot: eightAddDotAVX2,
		laneDot: laneDotAVX2, laneAxpby: laneAxpbyAVX2, laneSym: laneSymAVX2, laneRows: laneRowsAVX2,
		laneFactor: laneFactorAVX2, laneSpread: laneSpreadAVX2,
	}
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ {
		return []*kernels{avx2}
	}
	return []*kernels{{
		name: "avx512", lanes: 8, sparse: sparse,
		dot: dotAVX512, axpby: axpbyAVX512, axpyDot: axpyDotAVX512, handOver: handOverAMD64, tile: tileAVX512,
		rowsRelay: rowsRelayAVX512, rowsFetch: rowsFetchAVX512, rowsDot: rowsDotAVX512, rowsAdd: rowsAddAVX512,
		rowsDots: rowsDotsAVX512, rowsAddTwo: rowsAddTwoAVX512, eightDot: eightDotAVX512, eightAddDot: eightAddDotAVX512,
		laneDot: laneDotAVX512, laneAxpby: laneAxpbyAVX512, laneSym: laneSymAVX512, laneRows: laneRowsAVX512,
		laneFactor: laneFactorAVX512, laneSpread: laneSpreadAVX512,
	}, avx2}
}
