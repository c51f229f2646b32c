// Package flow computes lossless DC power flow, and how it changes with injections and outages.
//
// For each branch l from bus i to bus j, by MATPOWER's convention,
//
//	(1)  f_l = b_l (θ_i − θ_j − shift_l),   b_l = base / (x_l tap_l)
//	(2)  Σ f_out − Σ f_in = p_i             each bus i but its island's reference, where θ = 0
//
// Resistance plays no part, a reactance keeps its sign, and no angle is bounded.
// With a_l = e_i − e_j and B = Σ b_l a_l a_lᵀ, less the references' rows and columns,
//
//	(3)  θ = B⁻¹ (p + Σ b_l shift_l a_l)
//	(4)  ∂f_l/∂p = b_l B⁻¹ a_l                                  shift factors
//	(5)  Δf_l = f_k b_l a_lᵀ B⁻¹ a_k / (1 − b_k a_kᵀ B⁻¹ a_k)   when branch k is lost
//
// The denominator of (5) is 0 for a bridge, a branch whose loss splits an
// island. Bridges are found by graph search. Where the denominator is merely
// small, the network is factorised again without the branch.
//
// A branch of zero reactance, a tie, has no equation (1): its buses share one
// angle, and its flow follows from (2).
//
// [Network] gives these quantities, and [Outage] those after several losses at once.
// [Analyse] is the study behind the flow command.
package flow
