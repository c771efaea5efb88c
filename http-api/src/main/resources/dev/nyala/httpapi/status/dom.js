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
export const time = (text) => text.replace('T', ' ').replace('Z', '');
export const heading = (text) => element('h3', '', text);
export const asText = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
export const levelText = (level) => `${level.actor ?? level.account}@${level.permission}`;

export function duration(millis) {
  const [size, unit] = [[86400000, 'days'], [3600000, 'h'], [60000, 'min'], [1000, 's']].find(([each]) => millis >= each) ?? [1, 'ms'];
  return `${number((millis / size).toFixed(1))} ${unit}`;
}

/** A link to a look-up, such as link('12', 'block', 12). */
export function link(label, ...path) {
  return Object.assign(element('a', '', label), { href: `#${path.map(encodeURIComponent).join('/')}` });
}

export const blockLink = (blockNum) => link(number(blockNum), 'block', blockNum);
export const accountLink = (name) => link(name, 'account', name);
export const transactionLink = (id, blockNum) => link(code(id.slice(0, 8)), 'transaction', id, blockNum);

export function table(headings, rows, whenEmpty) {
  if (rows.length === 0) return faint(whenEmpty);
  const row = (tag, cells) => element('tr', '', ...cells.map((cell) => element(tag, '', cell)));
  return element('table', '', element('thead', '', row('th', headings)), element('tbody', '', ...rows.map((cells) => row('td', cells))));
}

export function facts(pairs) {
  return element('dl', 'facts', ...Object.entries(pairs).flatMap(([name, value]) => [element('dt', '', name), element('dd', '', value)]));
}
