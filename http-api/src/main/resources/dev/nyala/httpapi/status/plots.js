// The plots of the node's last minutes.
import { duration, element, faint, number } from './dom.js';

const MIN_SECONDS_SHOWN = 30;
const HEIGHT = 100;

/**
 * `least` is the smallest top of the scale, so that an idle node draws no mountains. With `scaledByLast`, only that many
 * seconds set the scale: a node that has just caught up was years behind.
 */
const PLOTS = [
  { title: 'Head lag', field: 'head_lag_ms', least: 1000, scaledByLast: 20, format: duration },
  { title: 'Finality lag', field: 'finality_lag_blocks', least: 4, format: (value) => `${number(value)} blocks` },
  { title: 'Finalizer votes', field: 'vote_percent', least: 100, format: (value) => `${value}%` },
  { title: 'Transactions', field: 'transactions', least: 10, format: (value) => `${number(value)} /s` },
  { title: 'Blocks', field: 'blocks', least: 4, format: (value) => `${number(value)} /s` },
  { title: 'Peers', field: 'peers', least: 4, format: number },
  { title: 'Left to sync', field: 'blocks_behind', least: 1, format: (value) => `${number(value)} blocks`, onlyIfAny: true },
];

function svg(tag, attributes, ...children) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function plot({ title, least, scaledByLast = Infinity, format }, values) {
  const top = Math.max(least, ...values.slice(-scaledByLast));
  const width = Math.max(MIN_SECONDS_SHOWN, values.length - 1);
  const start = width - values.length + 1;
  const points = values.map((value, i) => `${start + i},${HEIGHT * Math.max(0, 1 - value / top)}`).join(' ');
  return element('figure', 'card',
    element('figcaption', '', faint(title), element('strong', '', format(values.at(-1) ?? 0))),
    svg('svg', { viewBox: `0 0 ${width} ${HEIGHT}`, preserveAspectRatio: 'none', role: 'img', 'aria-label': `${title} over time` },
      svg('polygon', { points: `${start},${HEIGHT} ${points} ${width},${HEIGHT}` }), svg('polyline', { points })),
    element('div', 'axis', faint(`last ${width} s`), faint(`0 to ${format(top)}`)));
}

export function plots(samples) {
  return PLOTS.map((each) => [each, samples.map((sample) => Number(sample[each.field]))])
    .filter(([each, values]) => !each.onlyIfAny || values.some(Boolean))
    .map(([each, values]) => plot(each, values));
}
