import { createHash } from 'node:crypto';
import {
  ABI, APIClient, Asset, type AssetType, Bytes, KeyType, type Name, type NameType, PrivateKey, type PublicKeyType, Serializer,
} from '@wharfkit/antelope';
import { Abis } from './abis';
import { Connection } from './connection';
import { Contract, type ContractFiles, readContract } from './contract';
import { NodeProcess, type StartOptions } from './process';
import { Profile, type ProfileReply } from './profile';
import { type Receipt, receiptOf } from './receipt';
import { type Call, nameOf, type Time, timeText } from './values';

const TOKEN = 'eosio.token';
const SYSTEM_KEY = '5KQwrPbwdL6PhXujxW37FSSQZ1JiwsST4cqQzDeyXtP79zkvFD3';

/** A state that a chain can return to. */
export interface SavedState {
  readonly id: number;
}

interface Head {
  head_block_num: number;
  head_block_time: string;
}

/** The key that an account gets when a development chain creates it. Everyone knows it. */
export function privateKeyOf(account: NameType): PrivateKey {
  const name = nameOf(account).toString();
  if (name === 'eosio' || name === TOKEN) return PrivateKey.from(SYSTEM_KEY);
  return new PrivateKey(KeyType.K1, Bytes.from(createHash('sha256').update(`nyala dev ${name}`).digest()));
}

/**
 * A real chain of its own, in a `nyala` process: every protocol feature, `eosio.token`, and funded
 * accounts. Each transaction gets a block, time moves only with blocks, and no signature is needed.
 */
export class Chain {
  /** The chain's API, for WharfKit's kits and anything else. */
  readonly client: APIClient;
  private readonly abis: Abis;

  private constructor(
    /** Where its API listens, as for `nyala trace --url`. */
    readonly url: string,
    private readonly node: NodeProcess,
    private readonly connection: Connection,
  ) {
    this.client = new APIClient({ provider: connection });
    this.abis = new Abis(connection);
  }

  /** Starts a chain, which takes a second or two. It ends with this process at the latest. */
  static async start(options: StartOptions = {}): Promise<Chain> {
    const node = new NodeProcess(options);
    const url = await node.url;
    return new Chain(url, node, new Connection(url, node));
  }

  async stop(): Promise<void> {
    this.connection.close();
    await this.node.stop();
  }

  /** Creates the accounts that are missing, with no limits on resources. Each gets the key of {@link privateKeyOf}. */
  async createAccounts(...accounts: NameType[]): Promise<Name[]> {
    for (const account of accounts) await this.setKey(account, privateKeyOf(account).toPublic());
    return accounts.map(nameOf);
  }

  /** Sets any account's code and ABI. A missing account is created, and its contract may send inline actions. */
  async deploy(account: NameType, files: ContractFiles): Promise<Contract> {
    const { wasm, abi } = await readContract(files, nameOf(account));
    await this.connection.post('dev/set_code', { account, wasm, abi: abi instanceof ABI ? Serializer.encode({ object: abi }) : typeof abi === 'string' ? JSON.parse(abi) as object : abi });
    return this.contract(account);
  }

  /** The contract that an account has already. */
  contract(account: NameType): Contract {
    return new Contract(nameOf(account), this, this.connection);
  }

  async abiOf(account: NameType): Promise<ABI> {
    return this.abis.of(account);
  }

  /** Runs actions as one transaction, in a block of its own. Rejects with a `TransactionError` if it fails. */
  async push(...calls: Call[]): Promise<Receipt> {
    return receiptOf(await this.connection.post('dev/push_actions', { actions: await this.abis.pack(calls) }));
  }

  /** The same, but nothing changes. */
  async dryRun(...calls: Call[]): Promise<Receipt> {
    return receiptOf(await this.connection.post('dev/trace', { actions: await this.abis.pack(calls) }));
  }

  /** Runs actions that have no authorization as a read-only transaction. */
  async query(...calls: Call[]): Promise<Receipt> {
    const transaction = { signatures: [], compression: 'none', transaction: { actions: await this.abis.pack(calls) } };
    return receiptOf(await this.connection.post('chain/send_read_only_transaction', { transaction }));
  }

  /** An account's balances, such as `1.0000 SYS`. */
  async balances(account: NameType, token: NameType = TOKEN): Promise<Asset[]> {
    const balances = await this.connection.post<string[]>('chain/get_currency_balance', { code: nameOf(token), account: nameOf(account) });
    return balances.map((balance) => Asset.from(balance));
  }

  /** Sets a balance, without a transfer. The token's supply follows. */
  async setBalance(account: NameType, balance: AssetType, token: NameType = TOKEN): Promise<void> {
    await this.connection.post('dev/set_balance', { code: nameOf(token), account: nameOf(account), balance });
  }

  /** Makes a key the only one of a permission, by default of both `owner` and `active`. */
  async setKey(account: NameType, key: PublicKeyType, permission?: NameType): Promise<void> {
    await this.connection.post('dev/set_key', { account: nameOf(account), key, permission });
  }

  /** The time of the last block. The next transaction runs half a second later. */
  async time(): Promise<Date> {
    return new Date(`${(await this.head()).head_block_time}Z`);
  }

  async blockNumber(): Promise<number> {
    return (await this.head()).head_block_num;
  }

  /** Makes one empty block, a whole number of seconds after the last. */
  async advanceTime(seconds: number): Promise<void> {
    if (!Number.isInteger(seconds) || seconds < 1 || seconds >= 2 ** 32) {
      throw new RangeError(`Time goes forward by whole seconds, not by ${seconds}. To go back, revert.`);
    }
    await this.connection.post('dev/advance_time', { seconds });
  }

  /** Makes one empty block at a later time. */
  async advanceTo(time: Time): Promise<void> {
    await this.connection.post('dev/advance_time', { to: timeText(time) });
  }

  /** Makes up to 10,000 empty blocks. */
  async produceBlocks(count = 1): Promise<void> {
    await this.connection.post('dev/produce_blocks', { count });
  }

  /** Saves the state, which copies nothing. */
  async save(): Promise<SavedState> {
    const { id } = await this.connection.post<SavedState>('dev/save');
    return { id };
  }

  /** Returns to a saved state with its block number and time, as often as you like. Later saves are forgotten. */
  async revert({ id }: SavedState): Promise<void> {
    await this.connection.post('dev/revert', { id });
  }

  /** Counts all that contracts do from now on, through reverts too. They run more slowly meanwhile. */
  async startProfile(): Promise<void> {
    await this.connection.post('dev/start_profile');
  }

  async stopProfile(): Promise<Profile> {
    return new Profile(await this.connection.post<ProfileReply>('dev/stop_profile'));
  }

  private async head(): Promise<Head> {
    return this.connection.post('chain/get_info');
  }
}
