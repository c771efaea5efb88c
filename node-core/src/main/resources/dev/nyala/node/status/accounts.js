// The view of an account.
import { call, instead, NotFound, notFound, NotServed } from './api.js';
import { asText, blockLink, code, duration, element, facts, faint, heading, levelText, link, number, table, time, transactionLink } from './dom.js';

const RECENT_ACTIONS = 10;

const usage = (used, max, unit) => `${number(used)} ${unit}${max < 0 ? ', with no limit' : ` of ${number(max)}`}`;

function permissionRow({ perm_name: name, parent, required_auth: { threshold, keys, accounts, waits } }) {
  const factors = [
    ...keys.map(({ weight, key }) => [weight, key]),
    ...accounts.map(({ weight, permission }) => [weight, levelText(permission)]),
    ...waits.map(({ weight, wait_sec: seconds }) => [weight, `wait ${duration(1000 * seconds)}`])];
  return [name, parent, threshold, element('div', '', ...factors.map(([weight, what]) => element('div', '', faint(`+${weight} `), code(what))))];
}

async function recentActions(name) {
  const { actions } = await call('history/get_actions', { account_name: name, pos: -1, offset: -RECENT_ACTIONS });
  const rows = actions.reverse().map(({ block_num: blockNum, action_trace: { trx_id: id, act, receiver } }) => [
    transactionLink(id, blockNum), blockLink(blockNum), `${act.account}::${act.name}`, receiver, code(asText(act.data))]);
  return [heading('Recent actions'), table(['Transaction', 'Block', 'Action', 'Receiver', 'Data'], rows, 'None in this node\'s history.')];
}

export async function account(name) {
  const found = await call('chain/get_account', { account_name: name }).catch(instead(() => notFound(`There is no account ${name}.`), NotFound));
  const [contract, balances, actions] = await Promise.all([
    call('chain/get_abi', { account_name: name }).catch((error) => ({ error })),
    call('chain/get_currency_balance', { code: 'eosio.token', account: name }).catch(() => []),
    recentActions(name).catch(instead(() => [], NotServed))]);
  const tables = [
    ...(contract.abi?.tables ?? []).map((each) => [link(each.name, 'scopes', name, each.name), each.type]),
    ...Object.entries(contract.abi?.kv_tables ?? {}).map(([label, each]) => [link(label, 'pairs', name, label, each.primary_index.name), each.type])];
  return {
    title: [`Account ${found.account_name}`],
    body: [
      facts({
        'Balance': balances.join(', ') || faint('none'),
        'Created (UTC)': time(found.created),
        'RAM': usage(found.ram_usage, found.ram_quota, 'bytes'),
        'CPU': found.cpu_limit.max < 0 ? 'unlimited' : usage(found.cpu_limit.used, found.cpu_limit.max, 'µs'),
        'NET': found.net_limit.max < 0 ? 'unlimited' : usage(found.net_limit.used, found.net_limit.max, 'bytes'),
      }),
      heading('Permissions'), table(['Name', 'Parent', 'Threshold', 'Weights'], found.permissions.map(permissionRow), 'None.'),
      heading('Tables'), table(['Name', 'Row type'], tables, contract.error?.message ?? 'None.'),
      ...actions],
  };
}
