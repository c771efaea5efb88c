// The part of the page that follows the node.
import { accountLink, blockLink, call, element, faint, number, table, transactionLink } from './dom.js';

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

function duration(millis) {
  const [size, unit] = [[86400000, 'days'], [3600000, 'h'], [60000, 'min'], [1000, 's']].find(([each]) => millis >= each) ?? [1, 'ms'];
  return `${number((millis / size).toFixed(1))} ${unit}`;
}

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

function plots(samples) {
  return PLOTS.map((each) => [each, samples.map((sample) => Number(sample[each.field]))])
    .filter(([each, values]) => !each.onlyIfAny || values.some(Boolean))
    .map(([each, values]) => plot(each, values));
}

const isSyncing = (status) => status.sync_target_block_num > status.head_block_num;

function summary(status) {
  const progress = Math.floor(1000 * status.head_block_num / status.sync_target_block_num) / 10;
  const [day, clock] = status.head_block_time.split('T');
  return Object.entries({
    'Head block': blockLink(status.head_block_num),
    'Irreversible': blockLink(status.last_irreversible_block_num),
    'Producer': accountLink(status.head_block_producer),
    [`Head time, ${day}`]: `${clock.slice(0, 8)} UTC`,
    'Sync': isSyncing(status) ? `${progress}% of ${number(status.sync_target_block_num)}` : 'Idle',
  }).map(([name, value]) => element('div', '', element('dt', '', name), element('dd', '', value)));
}

function finalizers({ active_finalizer_policy: policy, last_tracked_votes: votes }) {
  const rows = (policy?.finalizers ?? []).map(({ description, public_key: key }) => {
    const vote = votes.find((each) => each.public_key === key);
    return vote ? [description, vote.is_vote_strong ? 'strong' : 'weak', blockLink(vote.voted_for_block_num)] : [description, faint('none seen'), ''];
  });
  return table(['Name', 'Last vote', 'Block'], rows, 'This chain has not moved to Savanna.');
}

/** Leaves a part alone while it has not changed, so that its links can be clicked and its text selected. */
function show(id, ...nodes) {
  const part = document.getElementById(id);
  if (part.childNodes.length !== nodes.length || nodes.some((node, i) => !node.isEqualNode(part.childNodes[i]))) part.replaceChildren(...nodes);
}

function showState(text, isGood) {
  Object.assign(document.getElementById('state'), { textContent: text, className: `badge ${isGood ? 'good' : 'bad'}` });
}

export async function refresh() {
  let status, finality, isHealthy;
  try {
    [status, finality, isHealthy] = await Promise.all([call('node/status'), call('chain/get_finalizer_info'), fetch('v1/node/health').then(({ ok }) => ok)]);
  } catch {
    return showState('The node does not answer', false);
  }
  showState(isHealthy ? 'Healthy' : isSyncing(status) ? 'Syncing' : 'Lagging', isHealthy);
  show('summary', ...summary(status));
  show('plots', ...plots(status.samples));
  show('transactions', table(['Id', 'First action', 'Block'],
    status.recent_transactions.map((each) => [transactionLink(each.id), each.action, blockLink(each.block_num)]), 'None since the node started.'));
  show('finalizers', finalizers(finality));
  show('peers', table(['Address', 'Agent', 'State'],
    status.peers.map((peer) => [peer.address ?? faint('Shown only with the net API'), peer.agent ?? '', peer.state]), 'No peers.'));
  show('identity', faint(`Nyala ${status.version} on chain ${status.chain_id}`));
}
