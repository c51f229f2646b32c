// Package ac computes AC power flow by a sparse Newton method, intact and after outages.
//
// A branch from bus i to bus j has MATPOWER's model: a series admittance y = 1/(r + jx) and
// charging b behind an ideal transformer t = tap·e^(j·shift) at i. Shunts h_i and h_j stand at its very ends.
//
//	(1)  I_i = ((y + jb/2)/|t|² + h_i) V_i − (y/t*) V_j,   I_j = (y + jb/2 + h_j) V_j − (y/t) V_i
//	(2)  S_i = Σ_j a_ij,   a_ij = V_i (Y_ij V_j)*          Y sums (1) and the buses' shunts
//	(3)  Re S_i = p_i + α_i λ                              λ is the island's imbalance, α_i the bus's share of it
//	(4)  Im S_i = q_i                                      each bus that holds no voltage
//	(5)  |V_i| = v_i,   qmin_i ≤ Im S_i − q_i ≤ qmax_i     each bus that does
//
// One bus of each island, its slack, has angle 0. Where (5) cannot be met the bus stays at
// a limit, with its voltage below v_i at qmax_i and above it at qmin_i.
//
// In the unknowns θ_j and u_j = Δ|V_j|/|V_j|, the Jacobian has a 2×2 block for each entry of Y:
//
//	(6)  ∂S_i/∂θ_j = −j a_ij,   ∂S_i/∂u_j = a_ij,   plus j S_i and S_i where i = j
//
// A fixed angle or voltage replaces its equation by a row of the identity, so one ordering serves
// every state. An outage starts from the intact solution and its factors; only the rows that
// it changes are factorised again, and all of them only when convergence slows.
//
// [Analyse] is the study behind flow --ac and check --ac.
package ac
