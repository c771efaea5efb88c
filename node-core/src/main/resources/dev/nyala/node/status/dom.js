// Builds the page's nodes. Strings only ever become text nodes, so chain data cannot become markup.

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

export const code = (text) => element('code', '', text);
export const faint = (text) => element('span', 'faint', text);
export const number = (value) => Number(value).toLocaleString('en-US');
export const time = (text) => text.replace('T', ' ');

/** A link to a look-up, such as link('12', 'block', 12). */
export function link(label, ...path) {
  return Object.assign(element('a', '', label), { href: `#${path.map(encodeURIComponent).join('/')}` });
}

export const blockLink = (blockNum) => link(number(blockNum), 'block', blockNum);
export const accountLink = (name) => link(name, 'account', name);
export const transactionLink = (id) => link(code(id.slice(0, 8)), 'transaction', id);

export function table(headings, rows, whenEmpty) {
  if (rows.length === 0) return faint(whenEmpty);
  const row = (tag, cells) => element('tr', '', ...cells.map((cell) => element(tag, '', cell)));
  return element('table', '', element('thead', '', row('th', headings)), element('tbody', '', ...rows.map((cells) => row('td', cells))));
}

export function facts(pairs) {
  return element('dl', 'facts', ...Object.entries(pairs).flatMap(([name, value]) => [element('dt', '', name), element('dd', '', value)]));
}

/** Posts to the node that served the page. Throws an Error with the node's own words and the status. */
export async function call(route, body) {
  const response = await fetch(`v1/${route}`, { method: 'POST', body: body && JSON.stringify(body), signal: AbortSignal.timeout(10000) });
  const reply = await response.json();
  if (response.ok) return reply;
  throw Object.assign(new Error(reply.error?.details?.[0]?.message ?? response.statusText), { status: response.status });
}
