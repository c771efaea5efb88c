// The part of the page that follows the node.
import { call } from './api.js';
import { accountLink, blockLink, duration, element, faint, number, table, transactionLink } from './dom.js';
import { groupCard } from './group.js';
import { patch } from './patch.js';
import { plots } from './plots.js';

const RATE_SECONDS = 10;
const BLOCKS_PER_SECOND = 2;

let answeredAt;

const blocksLeft = (status) => status.sync_target_block_num - status.head_block_num;
const isSyncing = (status) => !status.in_sync && blocksLeft(status) > 0;

/** The time to reach the peers' block, at the rate of the last seconds. */
function timeLeft(status) {
  const recent = status.samples.slice(-RATE_SECONDS);
  const rate = recent.reduce((sum, sample) => sum + Number(sample.blocks), 0) / recent.length;
  return rate > BLOCKS_PER_SECOND ? `about ${duration(1000 * Math.ceil(blocksLeft(status) / rate))}` : 'not gaining';
}

function syncFigures(status) {
  if (!isSyncing(status)) return { Sync: status.in_sync ? 'In sync' : 'No new blocks' };
  const percent = Math.floor(1000 * status.head_block_num / status.sync_target_block_num) / 10;
  return { [`Sync to ${number(status.sync_target_block_num)}`]: `${percent}%`, 'Time left': timeLeft(status) };
}

function summary(status) {
  const [day, clock] = status.head_block_time.split('T');
  return Object.entries({
    'Head block': blockLink(status.head_block_num),
    'Irreversible': blockLink(status.last_irreversible_block_num),
    'Producer': status.head_block_producer ? accountLink(status.head_block_producer) : faint('none'),
    [`Head time, ${day}`]: `${clock.slice(0, 8)} UTC`,
    ...syncFigures(status),
  }).map(([name, value]) => element('div', '', element('dt', '', name), element('dd', '', value)));
}

function finalizers({ active_finalizer_policy: policy, last_tracked_votes: votes }) {
  const rows = (policy?.finalizers ?? []).map(({ description, public_key: key }) => {
    const vote = votes.find((each) => each.public_key === key);
    return vote ? [description, vote.is_vote_strong ? 'strong' : 'weak', blockLink(vote.voted_for_block_num)] : [description, faint('none seen'), ''];
  });
  return table(['Name', 'Last vote', 'Block'], rows, 'This chain has not moved to Savanna.');
}

/** The badge, and the warning if there is one. */
function verdict(status) {
  if (isSyncing(status)) return ['Syncing'];
  if (!status.in_sync) {
    const cause = status.peers.some((peer) => peer.state === 'connected') ? 'No peer offers a newer one: the chain may have stopped, or this machine\'s clock may be off.' : 'No peer is connected.';
    return ['Lagging', `The head block is ${duration(status.head_lag_ms)} old. ${cause}`];
  }
  if (!status.finalizing) {
    return ['Finality stalled', `The last ${number(status.finality_lag_blocks)} blocks are not final. Too few finalizers or producers are confirming them.`];
  }
  return ['Healthy'];
}

const show = (id, ...nodes) => patch(document.getElementById(id), nodes);

function showVerdict(badge, warning = '') {
  const [state, alert] = ['state', 'warning'].map((id) => document.getElementById(id));
  state.className = `badge ${badge === 'Healthy' ? 'good' : 'bad'}`;
  alert.hidden = !warning;
  patch(state, [new Text(badge)]);
  patch(alert, [new Text(warning)]);
}

export async function refresh() {
  const finality = call('chain/get_finalizer_info').then(finalizers, (error) => faint(error.message));
  let status;
  try {
    status = await call('node/status');
  } catch (error) {
    document.body.classList.add('stale');
    return showVerdict('No answer', `${error.message} ${answeredAt ? `The figures below are from ${answeredAt.toLocaleTimeString()}. ` : ''}Trying again.`);
  }
  answeredAt = new Date();
  document.body.classList.remove('stale');
  showVerdict(...verdict(status));
  show('summary', ...summary(status));
  show('plots', ...plots(status.samples));
  show('transactions', table(['Id', 'First action', 'Block'],
    status.recent_transactions.map((each) => [transactionLink(each.id, each.block_num), each.action, blockLink(each.block_num)]), 'None since the node started.'));
  show('peers', table(['Address', 'Agent', 'State'],
    status.peers.map((peer) => [peer.address ?? faint('Shown only with the net API'), peer.agent ?? '', peer.state]), 'No peers.'));
  show('identity', faint(`Nyala ${status.version} on chain ${status.chain_id}`));
  show('finalizers', await finality);
  if (status.in_failover_group) show('group', ...await groupCard());
  document.getElementById('failover').hidden = !status.in_failover_group;
}
