import { readdir, readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import { type ABI, type ABIDef, Bytes, type BytesType, type Name, type NameType, Serializer } from '@wharfkit/antelope';
import type { Chain } from './chain';
import type { Connection } from './connection';
import type { Receipt } from './receipt';
import { type Call, type Key, keyText, nameOf, type Row, type Signer } from './values';

/** A `.wasm` file with the `.abi` of the same name beside it, that path without `.wasm`, a folder with one such pair, or the two in memory. */
export type ContractFiles = string | { wasm: BytesType; abi?: ABIDef };

/** Which of a table's rows to read. */
export interface TableQuery {
  /** By default the contract's own account. */
  scope?: Key;
  /** A secondary index to go by: its position from 2 on, and its `key_type`, as in `get_table_rows`. */
  index?: { position: number; keyType: string };
  /** The least and the greatest key, both included. */
  from?: Key;
  to?: Key;
  reverse?: boolean;
  limit?: number;
}

/** A row's key in one secondary index, with its `key_type` as in `get_table_rows`. */
export interface SecondaryKey {
  keyType: string;
  key: Key;
}

export interface RowOptions {
  /** By default the contract's own account. */
  scope?: Key;
  /** By default the row's present payer, or the contract. */
  payer?: NameType;
  /** One for each index, in order. Without them an old row keeps its own. */
  secondaryKeys?: SecondaryKey[];
}

/** The most rows that the chain gives at once. */
const MAX_ROWS = 1_000_000;

/** An account's contract on a chain. It holds no state, so it stays good through reverts and deployments. */
export class Contract {
  /** @internal */
  constructor(readonly account: Name, private readonly chain: Chain, private readonly connection: Connection) {}

  /** An action for {@link Chain.push}, by default with the contract's own authority. */
  action(name: NameType, data: unknown = {}, signers: Signer | Signer[] = this.account): Call {
    return { account: this.account, name, authorization: [signers].flat(), data };
  }

  /** Runs one action as a transaction. Rejects with a `TransactionError` if it fails. */
  async push(name: NameType, data?: unknown, signers?: Signer | Signer[]): Promise<Receipt> {
    return this.chain.push(this.action(name, data, signers));
  }

  /** Runs an action as a read-only transaction, and resolves to what it returns. */
  async query<T = unknown>(name: NameType, data?: unknown): Promise<T> {
    return (await this.chain.query(this.action(name, data, []))).returnValue as T;
  }

  /** A table's rows as plain JSON, in WharfKit's form. */
  async rows<T = Row>(table: NameType, { scope = this.account, index, from, to, reverse, limit }: TableQuery = {}): Promise<T[]> {
    const abi = await this.chain.abiOf(this.account);
    const type = this.typeOf(abi, table);
    const bound = (key?: Key) => key === undefined ? undefined : indexKeyText(index?.keyType ?? 'i64', key);
    const { rows, more } = await this.connection.post<{ rows: string[]; more: boolean }>('chain/get_table_rows', {
      code: this.account,
      scope: keyText(scope),
      table,
      index_position: index?.position.toString(),
      key_type: index?.keyType ?? 'i64',
      lower_bound: bound(from),
      upper_bound: bound(to),
      reverse,
      limit: limit ?? MAX_ROWS,
    });
    if (more && rows.length !== limit) throw new RangeError(`The table has more than ${rows.length} such rows. Give a limit, or bounds.`);
    return rows.map((data) => Serializer.objectify(Serializer.decode({ abi, type, data })) as T);
  }

  /** The row with a primary key, or undefined. A singleton's key is its table's name. */
  async row<T = Row>(table: NameType, key: Key = nameOf(table), { scope }: { scope?: Key } = {}): Promise<T | undefined> {
    return (await this.rows<T>(table, { scope, from: key, to: key }))[0];
  }

  /** Adds or replaces a row, without asking the contract. */
  async setRow(table: NameType, key: Key, row: object, { scope = this.account, payer, secondaryKeys }: RowOptions = {}): Promise<void> {
    const abi = await this.chain.abiOf(this.account);
    await this.connection.post('dev/set_row', {
      ...this.placeOf(table, key, scope),
      row: Serializer.encode({ abi, type: this.typeOf(abi, table), object: row }),
      payer,
      secondary_keys: secondaryKeys?.map((each) => ({ key_type: each.keyType, key: indexKeyText(each.keyType, each.key) })),
    });
  }

  /** Removes a row, with its secondary keys. */
  async deleteRow(table: NameType, key: Key, { scope = this.account }: { scope?: Key } = {}): Promise<void> {
    await this.connection.post('dev/delete_row', this.placeOf(table, key, scope));
  }

  private placeOf(table: NameType, key: Key, scope: Key): object {
    return { code: this.account, scope: keyText(scope), table: nameOf(table), key: keyText(key) };
  }

  private typeOf(abi: ABI, table: NameType): string {
    const found = abi.tables.find(({ name }) => nameOf(table).equals(name));
    if (found) return found.type;
    throw new Error(`${this.account.toString()} has no table ${nameOf(table).toString()}. It has ${abi.tables.map(({ name }) => name).join(', ')}.`);
  }
}

function indexKeyText(keyType: string, key: Key): string {
  return keyType === 'i64' ? keyText(key) : key.toString();
}

/** @internal */
export async function readContract(files: ContractFiles, account: Name): Promise<{ wasm: Bytes; abi?: ABIDef }> {
  if (typeof files !== 'string') return { wasm: Bytes.from(files.wasm), abi: files.abi };
  const isFolder = await stat(files).then((found) => found.isDirectory(), () => false);
  const stem = isFolder ? await stemIn(files, account) : files.replace(/\.wasm$/, '');
  const wasm = Bytes.from(await readFile(`${stem}.wasm`));
  const abi = await readFile(`${stem}.abi`).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  });
  return { wasm, abi: abi && parseAbi(abi, `${stem}.abi`) };
}

/** The folder's one module; or of several, the one named after the account or else after the folder. */
async function stemIn(folder: string, account: Name): Promise<string> {
  const stems = (await readdir(folder)).filter((file) => file.endsWith('.wasm')).map((file) => path.basename(file, '.wasm'));
  const stem = stems.length === 1 ? stems[0] : [account.toString(), path.basename(path.resolve(folder))].find((each) => stems.includes(each));
  if (stem === undefined) throw new Error(`${folder} holds ${stems.length} .wasm files. Build the contract, or name its file.`);
  return path.join(folder, stem);
}

function parseAbi(content: Buffer, file: string): ABIDef {
  const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[content[0] ?? 0] ?? 'utf-8';
  try {
    return JSON.parse(new TextDecoder(encoding).decode(content)) as ABIDef;
  } catch (cause) {
    throw new Error(`${file} is no ABI. Build the contract again.`, { cause });
  }
}
