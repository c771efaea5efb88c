// The views of a contract's tables.
import { call, instead, NotFound } from './api.js';
import { MAX_BLOCK_NUM } from './blocks.js';
import { accountLink, asText, code, element, link, number, table } from './dom.js';

const PAGE_ROWS = 25;

const more = (...path) => element('p', '', link('More', ...path));
const atBlock = (block) => (block ? `, at block ${number(block)}` : '');

/** Asks for another block, on a node that keeps the past. status.js adds the number to the form's path. */
async function blockForm(block, ...path) {
  const { apis } = await call('node/get_supported_apis');
  if (!apis.includes('/v1/chain/get_row_history')) return [];
  const input = Object.assign(element('input'), { type: 'number', name: 'block', min: 1, max: MAX_BLOCK_NUM, placeholder: 'Head', defaultValue: block });
  const form = element('form', 'past', element('label', '', 'At block ', input), element('button', '', 'Show'));
  form.dataset.path = link('', ...path).hash;
  return [form];
}

/** A block that is not kept leaves the form in place, under the reason. */
async function inTable(route, body, block, show) {
  if (!block) return show(await call(route, body));
  const refused = (reason) => [element('p', 'bad', reason)];
  if (!(/^\d+$/.test(block) && block <= MAX_BLOCK_NUM)) return refused('There is no such block.');
  return call(route, { ...body, block_num: block }).then(show, instead((error) => refused(error.message), NotFound));
}

export async function scopes(contract, name, from = '0', block = '') {
  const rowOf = ({ scope, rows: count, is_exact: isExact }) => [
    link(scope || '(empty)', 'rows', contract, name, scope, '', block), `${isExact ? '' : 'at most '}${number(count)}`];
  const listing = await inTable('node/table_scopes', { code: contract, table: name, from }, block, (found) => [
    table(['Scope', 'Rows'], found.scopes.map(rowOf), found.next ? 'None among this many of the contract\'s scopes. More follow.' : 'This table has no rows.'),
    ...(found.next ? [more('scopes', contract, name, found.next, block)] : [])]);
  return {
    title: [`Table ${name} of `, accountLink(contract), atBlock(block)],
    body: [...await blockForm(block, 'scopes', contract, name, '0'), ...listing],
  };
}

function rowTable(found) {
  const records = found.rows.map((row) => (row?.constructor === Object ? row : { value: row }));
  const columns = [...new Set(records.flatMap(Object.keys))];
  return table(columns, records.map((row) => columns.map((column) => code(asText(row[column]) ?? ''))), 'No rows.');
}

export async function rows(contract, name, scope, from = '', block = '') {
  // The space keeps a name of digits from being read as a number.
  const asName = /^\d*$/.test(scope) ? `${scope} ` : scope;
  const body = { json: true, code: contract, table: name, scope: asName, lower_bound: from, limit: PAGE_ROWS };
  const listing = await inTable('chain/get_table_rows', body, block, (found) => [
    rowTable(found), ...(found.more ? [more('rows', contract, name, scope, found.next_key, block)] : [])]);
  return {
    title: ['Table ', link(name, 'scopes', contract, name, '0', block), ' of ', accountLink(contract), `, scope ${scope}`, atBlock(block)],
    body: [...await blockForm(block, 'rows', contract, name, scope, ''), ...listing],
  };
}

export async function pairs(contract, name, index, from = '') {
  const found = await call('chain/get_kv_table_rows', { json: true, code: contract, table: name, index_name: index, encode_type: 'bytes', lower_bound: from, limit: PAGE_ROWS });
  return {
    title: [`Key-value table ${name} of `, accountLink(contract)],
    body: [rowTable(found), ...(found.more ? [more('pairs', contract, name, index, found.next_key_bytes)] : [])],
  };
}
