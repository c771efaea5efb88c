/** What one function of one contract cost. */
export interface FunctionCost {
  contract: string;
  name: string;
  calls: number;
  /** Its own instructions. */
  self: number;
  /** Those with its callees'. */
  total: number;
  /** The host calls that it made itself. */
  hostCalls: number;
}

/** How much of one module ran, with the functions that did not. */
export interface ModuleCoverage {
  accounts: string[];
  functions: { name: string; calls: number; instructions: number; coveredInstructions: number }[];
}

/** The API quotes a number beyond 32 bits. */
type Count = number | string;

/** @internal */
export interface ProfileReply {
  instructions: Count;
  functions: { contract: string; name: string; is_host: boolean; calls: Count; self: Count; total: Count; host_calls: Count }[];
  coverage: { accounts: string[]; functions: { name: string; calls: Count; instructions: number; covered_instructions: number }[] }[];
  table: string;
  coverage_table: string;
  flame_graph: string;
  lcov: string;
}

/** What contracts did, in instructions and calls. The same test gives the same numbers. */
export class Profile {
  readonly instructions: number;
  /** Those with the most instructions of their own first. */
  readonly functions: FunctionCost[];
  /** How often each host function was called, such as `db_get_i64`. */
  readonly hostCalls: Record<string, number> = {};
  readonly coverage: ModuleCoverage[];
  /** An HTML page that needs no other file. */
  readonly flameGraph: string;
  /** Coverage by function and by line in lcov's form, of the contracts that have DWARF. */
  readonly lcov: string;
  readonly #text: string;

  /** @internal */
  constructor(reply: ProfileReply) {
    this.instructions = Number(reply.instructions);
    this.functions = reply.functions.filter((each) => !each.is_host).map(({ contract, name, calls, self, total, host_calls: hostCalls }) =>
      ({ contract, name, calls: Number(calls), self: Number(self), total: Number(total), hostCalls: Number(hostCalls) }));
    for (const { name, calls } of reply.functions.filter((each) => each.is_host)) this.hostCalls[name] = (this.hostCalls[name] ?? 0) + Number(calls);
    this.coverage = reply.coverage.map(({ accounts, functions }) => ({
      accounts,
      functions: functions.map((each) => ({ name: each.name, calls: Number(each.calls), instructions: each.instructions, coveredInstructions: each.covered_instructions })),
    }));
    this.flameGraph = reply.flame_graph;
    this.lcov = reply.lcov;
    this.#text = `${reply.table}\n${reply.coverage_table}`;
  }

  /** The tables of costs and of coverage. */
  toString(): string {
    return this.#text;
  }
}
