// The card of a node that is a member of a fail-over group.
import { call } from './api.js';
import { element, faint, number, table } from './dom.js';

function row(group, member) {
  const isSigner = member.name === group.signer && member.standing !== 'silent';
  const role = isSigner ? 'signer' : member.standing === 'ready' ? 'standby' : member.standing;
  const head = ['silent', 'witness'].includes(member.standing) ? '' : number(member.head_block_num);
  return [member.name === group.name ? `${member.name} (this node)` : member.name, role, head, faint(member.reason)];
}

function describe(group) {
  const verdict = group.signing ? 'This node signs.' : `This node signs nothing, because ${group.reason}.`;
  return [
    table(['Member', 'Role', 'Head', 'Note'], group.members.map((member) => row(group, member))),
    element('p', group.has_majority ? '' : 'bad', verdict),
  ];
}

/** The group is told only where the producer API is served. */
export const groupCard = () => call('failover/status').then(describe, (error) => [faint(error.message)]);
