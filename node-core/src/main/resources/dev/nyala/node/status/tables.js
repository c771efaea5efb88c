// The views of a contract's tables.
import { call } from './api.js';
import { accountLink, asText, code, element, link, number, table } from './dom.js';

const PAGE_ROWS = 25;

const more = (...path) => element('p', '', link('More', ...path));

export async function scopes(contract, name, from = '0') {
  const found = await call('node/table_scopes', { code: contract, table: name, from });
  const rows = found.scopes.map(({ scope, rows: count, is_exact: isExact }) => [
    link(scope || '(empty)', 'rows', contract, name, scope), `${isExact ? '' : 'at most '}${number(count)}`]);
  return {
    title: [`Table ${name} of `, accountLink(contract)],
    body: [
      table(['Scope', 'Rows'], rows, found.next ? 'None among this many of the contract\'s scopes. More follow.' : 'This table has no rows.'),
      ...(found.next ? [more('scopes', contract, name, found.next)] : [])],
  };
}

function rowTable(found) {
  const records = found.rows.map((row) => (row?.constructor === Object ? row : { value: row }));
  const columns = [...new Set(records.flatMap(Object.keys))];
  return table(columns, records.map((row) => columns.map((column) => code(asText(row[column]) ?? ''))), 'No rows.');
}

export async function rows(contract, name, scope, from = '') {
  // The space keeps a name of digits from being read as a number.
  const asName = /^\d*$/.test(scope) ? `${scope} ` : scope;
  const found = await call('chain/get_table_rows', { json: true, code: contract, table: name, scope: asName, lower_bound: from, limit: PAGE_ROWS });
  return {
    title: ['Table ', link(name, 'scopes', contract, name), ' of ', accountLink(contract), `, scope ${scope}`],
    body: [rowTable(found), ...(found.more ? [more('rows', contract, name, scope, found.next_key)] : [])],
  };
}

export async function pairs(contract, name, index, from = '') {
  const found = await call('chain/get_kv_table_rows', { json: true, code: contract, table: name, index_name: index, encode_type: 'bytes', lower_bound: from, limit: PAGE_ROWS });
  return {
    title: [`Key-value table ${name} of `, accountLink(contract)],
    body: [rowTable(found), ...(found.more ? [more('pairs', contract, name, index, found.next_key_bytes)] : [])],
  };
}
