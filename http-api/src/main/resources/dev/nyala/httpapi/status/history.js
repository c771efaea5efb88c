// What the node's indices add to an account, where they are on: its tokens in every contract, and its actions.
import { call, instead, NotServed } from './api.js';
import { accountLink, asText, blockLink, code, element, heading, link, table, time, transactionLink } from './dom.js';

const RECENT_ACTIONS = 10;
const PAGE_ACTIONS = 25;
const NO_ACTIONS = 'None in this node\'s history.';

export async function tokens(name) {
  const [{ network }] = await call('../api/networks');
  const { balances } = await call(`../api/balances/${network}/${name}`);
  return [heading('Tokens'), table(['Balance', 'Contract'], balances.map(({ amount, currency, contract }) => [`${amount} ${currency}`, accountLink(contract)]), 'None.')];
}

async function searched(name, limit, cursor) {
  const found = await call(`../v2/history/get_actions?${new URLSearchParams({ account: name, limit, cursor, track: false })}`);
  const rows = found.actions.map(({ trx_id: id, block_num: blockNum, timestamp, act }) => [
    transactionLink(id, blockNum), blockLink(blockNum), time(timestamp), `${act.account}::${act.name}`, code(asText(act.data))]);
  return [
    table(['Transaction', 'Block', 'Time (UTC)', 'Action', 'Data'], rows, NO_ACTIONS),
    ...(found.next_cursor ? [element('p', '', link('Older', 'actions', name, found.next_cursor))] : [])];
}

async function listed(name) {
  const found = await call('history/get_actions', { account_name: name, pos: -1, offset: -RECENT_ACTIONS });
  const rows = found.actions.reverse().map(({ block_num: blockNum, action_trace: { trx_id: id, act, receiver } }) => [
    transactionLink(id, blockNum), blockLink(blockNum), `${act.account}::${act.name}`, receiver, code(asText(act.data))]);
  return [table(['Transaction', 'Block', 'Action', 'Receiver', 'Data'], rows, NO_ACTIONS)];
}

export async function recentActions(name) {
  return [heading('Recent actions'), ...await searched(name, RECENT_ACTIONS, '').catch(instead(() => listed(name), NotServed))];
}

export async function actions(name, cursor = '') {
  return { title: ['Actions of ', accountLink(name)], body: await searched(name, PAGE_ACTIONS, cursor) };
}
