// The views of a block and of a transaction.
import { call, instead, NotFound, notFound, NotServed } from './api.js';
import { accountLink, asText, blockLink, code, element, facts, faint, heading, levelText, number, table, time, transactionLink } from './dom.js';

export const MAX_BLOCK_NUM = 2 ** 32 - 1;

const idOf = (receipt) => receipt.trx.id ?? receipt.trx;

/** The API cuts a number to 32 bits, and would answer with another block. */
async function fetchBlock(numberOrId) {
  const isId = numberOrId.length === 64;
  const absent = () => notFound(`This node has no block ${isId ? 'with this id' : number(numberOrId)}.`);
  if (!isId && !(numberOrId >= 1 && numberOrId <= MAX_BLOCK_NUM)) notFound(`There is no such block: numbers go from 1 to ${number(MAX_BLOCK_NUM)}.`);
  return call('chain/get_block', { block_num_or_id: numberOrId }).catch(instead(absent, NotFound));
}

export async function block(numberOrId) {
  const found = await fetchBlock(numberOrId);
  const rows = found.transactions.map((receipt) => [
    transactionLink(idOf(receipt), found.block_num),
    (receipt.trx.transaction?.actions ?? []).map((action) => `${action.account}::${action.name}`).join(', '),
    receipt.status,
    `${number(receipt.cpu_usage_us)} µs`]);
  return {
    title: [`Block ${number(found.block_num)}`],
    body: [
      facts({
        'Id': code(found.id),
        'Time (UTC)': time(found.timestamp),
        'Producer': found.producer ? accountLink(found.producer) : faint('none'),
        'Previous': found.block_num > 1 ? blockLink(found.block_num - 1) : faint('none'),
        'Next': blockLink(found.block_num + 1),
      }),
      heading('Transactions'), table(['Id', 'Actions', 'Status', 'CPU'], rows, 'None.')],
  };
}

function actionTree(traces, isChild) {
  return element('ul', 'tree', ...traces.filter(isChild).map((trace) => {
    const { act, receiver } = trace;
    const head = receiver === act.account
      ? [accountLink(act.account), `::${act.name} `, faint(act.authorization.map(levelText).join(', ')), element('pre', '', asText(act.data))]
      : [faint('notifies '), accountLink(receiver)];
    const printed = trace.console ? [element('pre', 'console', trace.console)] : [];
    const returned = trace.return_value_hex_data ? [element('pre', '', faint('returns '), asText(trace.return_value_data ?? trace.return_value_hex_data))] : [];
    return element('li', '', ...head, ...printed, ...returned, actionTree(traces, (each) => each.creator_action_ordinal === trace.action_ordinal));
  }));
}

/** The trace API does not say which action caused which, so its actions come out as a list. */
async function fromTraceApi(id) {
  const found = await call('trace_api/get_transaction_trace', { id });
  const traces = found.actions.map((each, i) => ({
    action_ordinal: i + 1,
    receiver: each.receiver,
    act: { ...each, name: each.action, data: each.params ?? each.data },
    return_value_hex_data: each.return_value,
    return_value_data: each.return_data,
  }));
  return { ...found, traces };
}

/** A block has the actions that were sent, and nothing of what they caused. */
async function fromBlock(id, blockNum) {
  const found = await fetchBlock(blockNum);
  const receipt = found.transactions.find((each) => idOf(each).startsWith(id)) ?? notFound('');
  const traces = (receipt.trx.transaction?.actions ?? []).map((act, i) => ({ action_ordinal: i + 1, receiver: act.account, act }));
  return { id: idOf(receipt), block_num: found.block_num, block_time: found.timestamp, traces };
}

async function fromRecentBlocks(id) {
  const recent = (await call('node/status')).recent_transactions.find((each) => each.id.startsWith(id)) ?? notFound('');
  return fromBlock(id, String(recent.block_num));
}

async function fetchTransaction(id, blockNum) {
  const sources = [() => call('history/get_transaction', { id }), () => fromTraceApi(id), () => (blockNum ? fromBlock(id, blockNum) : fromRecentBlocks(id))];
  let unserved = 0;
  for (const source of sources) {
    const found = await source().catch(instead((error) => void (unserved += error instanceof NotServed), NotFound, NotServed));
    if (found) return found;
  }
  return notFound(unserved < 2
    ? 'No block here holds a transaction with this id; one that is pending will appear.'
    : 'This node finds only its last few transactions by id. For the others, start it with eosio::history_api_plugin and filter-on.');
}

/** `id` may be only its first eight digits or more. */
export async function transaction(id, blockNum) {
  const found = await fetchTransaction(id, blockNum);
  // A filter may have left an action's creator out of the history.
  const isRoot = (trace) => !found.traces.some((each) => each.action_ordinal === trace.creator_action_ordinal);
  return {
    title: [`Transaction ${found.id.slice(0, 8)}`],
    body: [
      facts({ 'Id': code(found.id), 'Block': blockLink(found.block_num), 'Time (UTC)': time(found.block_time) }),
      heading('Actions'), actionTree(found.traces, isRoot)],
  };
}
