// The view of an account.
import { call, instead, NotFound, notFound, NotServed } from './api.js';
import { code, duration, element, facts, faint, heading, levelText, link, number, table, time } from './dom.js';
import { recentActions, tokens } from './history.js';

const usage = (used, max, unit) => `${number(used)} ${unit}${max < 0 ? ', with no limit' : ` of ${number(max)}`}`;

function permissionRow({ perm_name: name, parent, required_auth: { threshold, keys, accounts, waits } }) {
  const factors = [
    ...keys.map(({ weight, key }) => [weight, key]),
    ...accounts.map(({ weight, permission }) => [weight, levelText(permission)]),
    ...waits.map(({ weight, wait_sec: seconds }) => [weight, `wait ${duration(1000 * seconds)}`])];
  return [name, parent, threshold, element('div', '', ...factors.map(([weight, what]) => element('div', '', faint(`+${weight} `), code(what))))];
}

export async function account(name) {
  const found = await call('chain/get_account', { account_name: name }).catch(instead(() => notFound(`There is no account ${name}.`), NotFound));
  const [contract, balances, held, actions] = await Promise.all([
    call('chain/get_abi', { account_name: name }).catch((error) => ({ error })),
    call('chain/get_currency_balance', { code: 'eosio.token', account: name }).catch(() => []),
    ...[tokens, recentActions].map((section) => section(found.account_name).catch(instead(() => [], NotServed)))]);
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
      ...held,
      heading('Permissions'), table(['Name', 'Parent', 'Threshold', 'Weights'], found.permissions.map(permissionRow), 'None.'),
      heading('Tables'), table(['Name', 'Row type'], tables, contract.error?.message ?? 'None.'),
      ...actions],
  };
}
