// Package sparse solves the square, very sparse linear systems of power networks.
//
// With P a minimum-degree ordering, a symmetric matrix is factorised as
//
//	P A Pᵀ = L D Lᵀ
//
// with L unit lower triangular and D diagonal, of either sign. Where a pivot is
// too small for that to be stable, and for a matrix that is not symmetric, rows
// are also exchanged, by Q:
//
//	Q P A Pᵀ = L D U
//
// A network leaves about three entries in each column of L, too few for
// supernodes or dense kernels to pay.
//
// [BlockFactors] is L D U for a matrix of 2×2 blocks that is factorised many times in one ordering.
//
// The ordering is scheme 2 of Tinney and Walker (1967). The LU factorisation is
// the left-looking method of Gilbert and Peierls (1988), with threshold pivoting.
package sparse
