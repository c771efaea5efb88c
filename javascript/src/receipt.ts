import type { Row } from './values';

/** A row at one time. `data` is missing if the ABI cannot decode it. */
export interface RowVersion {
  payer: string;
  hex_data: string;
  data?: Row;
}

/** What one action did to one row, as `/v1/dev/trace` gives it. */
export interface RowChange {
  action_ordinal: number;
  code: string;
  scope?: string;
  table?: string;
  primary_key?: string;
  /** In hex, and in place of those three, for a key-value table. */
  key?: string;
  before: RowVersion | null;
  after: RowVersion | null;
}

/** An action on one receiver, as `/v1/chain/send_transaction` gives it. */
export interface ActionRun {
  action_ordinal: number;
  creator_action_ordinal: number;
  receiver: string;
  act: { account: string; name: string; authorization: { actor: string; permission: string }[]; data: Row | string };
  receipt: { global_sequence: number | string } | null;
  except: object | null;
  console: string;
  account_ram_deltas: { account: string; delta: number }[];
  return_value_hex_data: string;
  return_value_data?: unknown;
}

interface Failure {
  code: number;
  name: string;
  stack: { data: { s?: string } }[];
}

/** @internal */
export interface TraceReply {
  transaction_id: string;
  text?: string;
  row_changes?: RowChange[];
  processed: {
    block_num: number;
    elapsed: number;
    net_usage: number;
    receipt: { cpu_usage_us: number } | null;
    action_traces: ActionRun[];
    except: Failure | null;
    error_code: number | string | null;
  };
}

/** What a transaction did. */
export class Receipt {
  readonly id: string;
  readonly blockNumber: number;
  /** The actions, notifications and inline actions in the order in which they ran. */
  readonly actions: ActionRun[];
  /** All that they printed. */
  readonly console: string;
  /** What the first action returned: decoded if the ABI gives its type, and otherwise in hex. */
  readonly returnValue: unknown;
  readonly rowChanges: RowChange[];
  /** The bytes that each payer's RAM has grown by. */
  readonly ram: Record<string, number> = {};
  readonly cpuMicros: number;
  readonly netBytes: number;
  readonly #text: string;

  /** @internal */
  constructor({ transaction_id: id, text, row_changes: rowChanges = [], processed }: TraceReply) {
    const all = processed.action_traces;
    const ran = all.filter((run) => run.receipt).sort((one, other) => Number(one.receipt?.global_sequence) - Number(other.receipt?.global_sequence));
    this.id = id;
    this.blockNumber = processed.block_num;
    // The one that failed has no receipt, and ran last.
    this.actions = [...ran, ...all.filter((run) => !run.receipt && run.except)];
    this.console = this.actions.map((run) => run.console).join('');
    this.returnValue = all[0] && 'return_value_data' in all[0] ? all[0].return_value_data : all[0]?.return_value_hex_data;
    this.rowChanges = rowChanges;
    for (const { account, delta } of this.actions.flatMap((run) => run.account_ram_deltas)) this.ram[account] = (this.ram[account] ?? 0) + delta;
    this.cpuMicros = processed.receipt?.cpu_usage_us ?? processed.elapsed;
    this.netBytes = processed.net_usage;
    this.#text = text ?? processed.except?.stack.flatMap(({ data }) => data.s ?? []).join('\n') ?? `Transaction ${id}`;
  }

  /** The tree of actions, as `nyala trace` shows it. */
  toString(): string {
    return this.#text;
  }
}

/** The chain refused a transaction. The message has the cause, the contract's stack and the tree of actions. */
export class TransactionError extends Error {
  override readonly name = 'TransactionError';
  /** A contract's own message or code, if an assertion failed. For any other error it is prose that may change. */
  readonly reason: string;
  /** nodeos's name for the error, such as `missing_auth_exception`. */
  readonly errorName: string;
  /** nodeos's number for it, such as 3090004. */
  readonly errorCode: number;
  readonly #receipt: Receipt;

  /** @internal */
  constructor(receipt: Receipt, failure: Failure) {
    const reason = (failure.stack[0]?.data.s ?? '').replace(/^assertion failure with error code: /, '');
    super(`${reason}\n${receipt.toString()}`);
    this.reason = reason;
    this.errorName = failure.name;
    this.errorCode = failure.code;
    this.#receipt = receipt;
  }

  /** What ran before the failure, and was undone. */
  get receipt(): Receipt {
    return this.#receipt;
  }
}

/** @internal Throws if the transaction failed. */
export function receiptOf(reply: TraceReply): Receipt {
  const receipt = new Receipt(reply);
  if (reply.processed.except) throw new TransactionError(receipt, reply.processed.except);
  return receipt;
}
