// The cheapest circuits that join every bus to the rest, by Kruskal's algorithm, which is exact.
// Flows play no part, so the claim's scope is "own" and gridwright shows its own verdict as information.

/** @typedef {{ name: string, source: { file: string }, columns: string[], rows: { file: string, line: number, cells: string[] }[] }} Table */
/** @typedef {{ data: { tables: Table[] }, fixed: ?{ builds: { id: string, count: number }[] } }} Job */
/** @typedef {{ source: { file: string, line: number }, cells: Record<string, string> }} Row */

export const description = {
  name: "connect",
  version: "0.1.0",
  summary: "The cheapest circuits that leave no bus cut off",
};

/** Bad input, which the user sees with its file and line. */
export class Refusal extends Error {
  /** @param {{ source: Row["source"], column: string, problem: string, remedy: string }} fault */
  constructor(fault) {
    super(fault.problem);
    this.fault = fault;
  }
}

/**
 * The rows of a table that are in service. The host has validated the standard columns.
 * @param {Job} job
 * @param {string} name
 * @returns {Row[]}
 */
function rows(job, name) {
  const table = job.data.tables.find((t) => t.name === name);
  return (table?.rows ?? [])
    .map((row) => ({
      source: { file: row.file || table.source.file, line: row.line },
      cells: Object.fromEntries(table.columns.map((column, i) => [column.toLowerCase(), row.cells[i]])),
    }))
    .filter(({ cells }) => !/^(0|0\.0|false|n|no)$/i.test(cells.in_service ?? ""));
}

/** @param {Row} row */
function annualCost({ source, cells }) {
  if (!cells.annual_cost || Number.isNaN(Number(cells.annual_cost))) {
    throw new Refusal({ source, column: "annual_cost", problem: "holds no plain number", remedy: "give one; connect does not read capital_cost" });
  }
  return Number(cells.annual_cost);
}

/** Disjoint sets of buses. */
class Islands {
  /** @param {string[]} buses */
  constructor(buses) {
    this.parent = new Map(buses.map((bus) => [bus, bus]));
    this.count = buses.length;
  }

  /** @param {string} bus */
  root(bus) {
    while (this.parent.get(bus) !== bus) {
      this.parent.set(bus, this.parent.get(this.parent.get(bus)));
      bus = this.parent.get(bus);
    }
    return bus;
  }

  /**
   * Reports whether the branch joins two islands. One to a bus that is out of service joins none.
   * @param {Row} branch
   */
  join({ cells: { from, to } }) {
    if (!this.parent.has(from) || !this.parent.has(to) || this.root(from) === this.root(to)) return false;
    this.parent.set(this.root(from), this.root(to));
    this.count--;
    return true;
  }
}

/**
 * @param {Job} job
 * @returns {object} a Result of method.proto
 */
export function solve(job) {
  const islands = new Islands(rows(job, "buses").map((bus) => bus.cells.id));
  rows(job, "branches").forEach((branch) => islands.join(branch));
  const candidates = rows(job, "candidate_branches")
    .filter(({ cells }) => Number(cells.max_count || 1) > 0)
    .map((row) => ({ ...row, cost: annualCost(row) }))
    .sort((a, b) => a.cost - b.cost);

  const builds = [];
  let investment = 0;
  for (const candidate of candidates) {
    const { id } = candidate.cells;
    let count = job.fixed?.builds.find((build) => build.id === id)?.count ?? 0;
    if ((count > 0 || !job.fixed) && islands.join(candidate)) count ||= 1;
    if (count > 0) builds.push({ id, count });
    investment += count * candidate.cost;
  }
  if (islands.count > 1) {
    return { status: "infeasible", findings: [`The network stays in ${islands.count} islands.`] };
  }
  const best = { plan: { builds }, objective: investment, costs: { investment }, claim: { scope: "own" } };
  return job.fixed ? { status: "feasible", best } : { status: "optimal", best, bound: investment };
}
