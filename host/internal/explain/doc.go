// Package explain says why a plan is as it is, in tables and in words. It works from the plan
// alone, by power flow and by the independent check, so that every method's plan is explained alike.
//
// For a thing built, let P be the plan and Q the plan without its last circuit, or its whole project, and
// without whatever requires that. Let I be the investment and R the least cost of running the network
// securely, both per year or, in a case with years, as present values:
//
//	benefit = R(Q) − R(P),   ratio = benefit / (I(P) − I(Q))
//
// Where Q has no secure dispatch, the thing is needed for security, and R(Q) is taken with load
// shed beforehand at an assumed price. Benefits are marginal: those of several things do not add up.
//
// [Plan] needs no search. [Without], [NextBest] and [Cures] put further questions to a [Solver].
// When its context ends, each gives what it has, and says what it left out.
package explain
