// Package sequence plans for two losses in a row (N-1-1), with or without unit commitment.
//
// Dispatches form a tree, so that none can depend on a loss that is still to come: p_t is the normal
// state of hour t, q_t that after a first loss a in hour t₁ ≤ t, and r_t that after a second loss b
// in hour t₂ ≤ t. There is one q for each (a, t₁), and one r for each (a, t₁, b, t₂) with t₂ > t₁.
// With builds x, commitments u, starts v and stops w,
//
//	min  Σ annual cost × x + Σ_t hours_t × (running cost of p_t and u_t + start and stop costs + voll × shed_t)
//	(1)  u_t − u_{t−1} = v_t − w_t,   Σ_{last min_up hours} v ≤ u_t,   Σ_{last min_down hours} w ≤ x − u_t
//	(2)  min·u_t ≤ y_t ≤ max·u_t                             y is any of p, q and r; a lost unit gives 0
//	(3)  −ramp·(u_t − v_t) − S·w_t ≤ y_t − y⁻ ≤ ramp·(u_t − v_t) + S·v_t      y⁻ is what ran in hour t − 1
//	(4)  |q_t₁ − p_t₁| ≤ redispatch,   |r_t₂ − q_t₂| ≤ redispatch
//	(5)  DC flow balances each island, within normal limits for p and emergency limits for q and r
//	(6)  q sheds nothing further, and r_t at most ε × load_t
//
// S is [grid.Condition.SwitchMW]. Where (6) allows shedding, a unit may drop to 0 whatever (2) to (4) say.
// Under steady timing each condition is a day of one hour with t₂ = t₁, and u = x.
//
// A scan decides all sequences for given x, u and p. It works back from the last hour. A state that
// is known to have a future ends any path that can reach it, so most sequences cost one comparison and
// one power flow. Where a path is stuck, its part of the tree becomes an LP, which either moves
// the earlier dispatches or proves that nothing will do. That proof is a cut in x, u and p.
//
// Steady timing is a criterion of [expand]'s search. Hourly timing has a search of its own, since its
// thousand binaries need a general MILP solver: see [Study.Search].
package sequence
