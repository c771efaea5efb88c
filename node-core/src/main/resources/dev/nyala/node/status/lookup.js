// Look-ups. Each takes the parts of the address's fragment and gives the nodes to show.
import { accountLink, blockLink, call, code, element, facts, faint, link, number, table, time, transactionLink } from './dom.js';

const PAGE_ROWS = 25;

const title = (text) => element('h2', '', text);
const heading = (text) => element('h3', '', text);
const text = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
const levels = (authorization) => authorization.map((level) => `${level.actor ?? level.account}@${level.permission}`).join(', ');
const usage = (used, max, unit) => `${number(used)} ${unit}${max < 0 ? ', with no limit' : ` of ${number(max)}`}`;

async function block(numberOrId) {
  const found = await call('chain/get_block', { block_num_or_id: numberOrId });
  const rows = found.transactions.map(({ trx, status, cpu_usage_us: cpu }) => [
    transactionLink(trx.id ?? trx), (trx.transaction?.actions ?? []).map((action) => `${action.account}::${action.name}`).join(', '), status, `${number(cpu)} µs`]);
  return [
    title(`Block ${number(found.block_num)}`),
    facts({ Id: code(found.id), 'Time (UTC)': time(found.timestamp), Producer: accountLink(found.producer), Previous: blockLink(found.block_num - 1) }),
    heading('Transactions'), table(['Id', 'Actions', 'Status', 'CPU'], rows, 'None.')];
}

function actionTree(traces, isChild) {
  return element('ul', 'tree', ...traces.filter(isChild).map((trace) => {
    const { act, receiver } = trace;
    const head = receiver === act.account
      ? [accountLink(act.account), `::${act.name} `, faint(levels(act.authorization)), element('pre', '', text(act.data))]
      : [faint('notifies '), accountLink(receiver)];
    const printed = trace.console ? [element('pre', 'console', trace.console)] : [];
    return element('li', '', ...head, ...printed, actionTree(traces, (each) => each.creator_action_ordinal === trace.action_ordinal));
  }));
}

/** The trace API does not say which action caused which, so its actions come out as a list. */
async function fromTraceApi(id) {
  const found = await call('trace_api/get_transaction_trace', { id }).catch((error) => {
    throw error.message === 'Unknown Endpoint' ? new Error('this node keeps no transactions; start it with eosio::history_api_plugin and filter-on') : error;
  });
  const traces = found.actions.map((each, i) => ({
    action_ordinal: i + 1, receiver: each.receiver, act: { ...each, name: each.action, data: each.params ?? each.data } }));
  return { ...found, block_time: found.block_time.replace('Z', ''), traces };
}

async function transaction(id) {
  const found = await call('history/get_transaction', { id }).catch((error) => (error.status === 404 ? fromTraceApi(id) : Promise.reject(error)));
  // A filter may have left an action's creator out of the history.
  const isRoot = (trace) => !found.traces.some((each) => each.action_ordinal === trace.creator_action_ordinal);
  return [
    title('Transaction'),
    facts({ Id: code(found.id), Block: blockLink(found.block_num), 'Time (UTC)': time(found.block_time) }),
    heading('Actions'), actionTree(found.traces, isRoot)];
}

async function account(name) {
  const [found, { abi }, balances] = await Promise.all([
    call('chain/get_account', { account_name: name }),
    call('chain/get_abi', { account_name: name }),
    call('chain/get_currency_balance', { code: 'eosio.token', account: name }).catch(() => [])]);
  const permissions = found.permissions.map(({ perm_name: permission, parent, required_auth: { threshold, keys, accounts } }) => [
    permission, parent, threshold, code([...keys.map((each) => each.key), ...accounts.map((each) => levels([each.permission]))].join(', '))]);
  const tables = [
    ...(abi?.tables ?? []).map((each) => [link(each.name, 'scopes', name, each.name), each.type]),
    ...Object.entries(abi?.kv_tables ?? {}).map(([label, each]) => [link(label, 'pairs', name, label, each.primary_index.name), each.type])];
  return [
    title(`Account ${found.account_name}`),
    facts({
      'Balance': balances.join(', ') || faint('none'),
      'Created (UTC)': time(found.created),
      'RAM': usage(found.ram_usage, found.ram_quota, 'bytes'),
      'CPU': found.cpu_limit.max < 0 ? 'unlimited' : usage(found.cpu_limit.used, found.cpu_limit.max, 'µs'),
      'NET': found.net_limit.max < 0 ? 'unlimited' : usage(found.net_limit.used, found.net_limit.max, 'bytes'),
    }),
    heading('Permissions'), table(['Name', 'Parent', 'Threshold', 'Keys and accounts'], permissions, 'None.'),
    heading('Tables'), table(['Name', 'Row type'], tables, 'None.')];
}

async function scopes(contract, name, from = '') {
  const { rows, more } = await call('chain/get_table_by_scope', { code: contract, table: name, lower_bound: from, limit: PAGE_ROWS });
  return [
    element('h2', '', `Table ${name} of `, accountLink(contract)),
    table(['Scope', 'Entries'], rows.map((each) => [link(each.scope || '(empty)', 'rows', contract, name, each.scope), number(each.count)]), 'No scope here has rows.'),
    more ? link('More', 'scopes', contract, name, more) : ''];
}

function rowTable(found) {
  const records = found.rows.map((row) => (row?.constructor === Object ? row : { value: row }));
  const columns = [...new Set(records.flatMap(Object.keys))];
  return table(columns, records.map((row) => columns.map((column) => code(text(row[column]) ?? ''))), 'No rows.');
}

async function rows(contract, name, scope, from = '') {
  // The space keeps a name of digits from being read as a number.
  const found = await call('chain/get_table_rows', { json: true, code: contract, table: name, scope: `${scope} `, lower_bound: from, limit: PAGE_ROWS });
  return [
    element('h2', '', 'Table ', link(name, 'scopes', contract, name), ' of ', accountLink(contract), `, scope ${scope}`),
    rowTable(found), found.more ? link('More', 'rows', contract, name, scope, found.next_key) : ''];
}

async function pairs(contract, name, index, from = '') {
  const found = await call('chain/get_kv_table_rows', { json: true, code: contract, table: name, index_name: index, encode_type: 'bytes', lower_bound: from, limit: PAGE_ROWS });
  return [
    element('h2', '', `Key-value table ${name} of `, accountLink(contract)),
    rowTable(found), found.more ? link('More', 'pairs', contract, name, index, found.next_key_bytes) : ''];
}

/** An id may be a transaction's or a block's, and digits may be a block's number or a name. */
function search(query) {
  const [first, second] = /^[0-9a-f]{64}$/i.test(query) ? [transaction, block] : /^\d+$/.test(query) ? [block, account] : [account];
  return first(query).catch((error) => (second ? second(query).catch(() => Promise.reject(error)) : Promise.reject(error)));
}

const VIEWS = new Map(Object.entries({ block, transaction, account, scopes, rows, pairs, search }));

export async function lookUp(fragment) {
  try {
    const [view, ...parts] = fragment.split('/').map(decodeURIComponent);
    return VIEWS.has(view) ? await VIEWS.get(view)(...parts) : [];
  } catch (error) {
    return [title('Not found'), element('span', 'bad', error.message)];
  }
}
