import { ABI, Blob, Bytes, type NameType, Serializer } from '@wharfkit/antelope';
import type { Connection } from './connection';
import { type Call, nameOf, permissionOf } from './values';

/** The ABIs that a chain has now. Each use checks the hash, since a revert or an action may change one. */
export class Abis {
  private readonly known = new Map<string, { hash: string; abi: ABI }>();

  constructor(private readonly connection: Connection) {}

  async of(account: NameType): Promise<ABI> {
    const name = nameOf(account).toString();
    const known = this.known.get(name);
    const reply = await this.connection.post<{ abi_hash: string; abi?: string }>('chain/get_raw_abi', { account_name: name, abi_hash: known?.hash });
    if (known?.hash === reply.abi_hash) return known.abi;
    if (!reply.abi) throw new Error(`${name} has no ABI. Deploy its contract first.`);
    const abi = ABI.from(Blob.from(reply.abi));
    this.known.set(name, { hash: reply.abi_hash, abi });
    return abi;
  }

  /** The actions as the API takes them, with their data in hex. */
  async pack(calls: Call[]): Promise<object[]> {
    return Promise.all(calls.map((call) => this.packOne(call)));
  }

  private async packOne({ account, name, authorization, data }: Call): Promise<object> {
    const action = { account: nameOf(account), name: nameOf(name), authorization: authorization.map(permissionOf) };
    if (typeof data === 'string' || (Bytes.isBytes(data) && !Array.isArray(data))) return { ...action, data: Bytes.from(data) };
    const abi = await this.of(account);
    const type = abi.getActionType(name);
    if (type === undefined) {
      throw new Error(`${action.account.toString()} has no action ${action.name.toString()}. It has ${abi.actions.map((each) => each.name).join(', ')}.`);
    }
    const object = Array.isArray(data) ? byPosition(abi.resolveType(type), data) : data;
    return { ...action, data: Serializer.encode({ abi, type, object }) };
  }
}

function byPosition(struct: ABI.ResolvedType, values: unknown[]): object {
  const fields = (struct.allFields ?? []).map(({ name }) => name);
  if (values.length > fields.length) throw new Error(`${struct.name} takes [${fields.join(', ')}], not ${values.length} values.`);
  return Object.fromEntries(fields.slice(0, values.length).map((field, index) => [field, values[index]]));
}
