// Drives contracts/key_value.c, and says by a plain model what it should print.
import { action } from './client.mjs';

export const ROW_BYTES = 112;
export const hex = (text) => Buffer.from(text).toString('hex');

/** Keys and values are hex, whose order as text is that of the bytes. */
export const step = (op, fields = {}) => ({ op, contract: 'store', payer: 'store', a: 0, b: 0, key: '', value: '', ...fields });
export const steps = (list, auth = 'store', account = 'store') => action(account, 'run', auth, { steps: list });
export const linesOf = ({ console: text }) => text.split('\n').slice(0, -1).map((line) => line.trim());

const size = (bytes) => bytes.length / 2;
const order = (left, right) => (left === right ? 0 : left === null ? 1 : right === null || left < right ? -1 : 1);

/** One contract's store. */
export class Model {
  rows = new Map();

  /** Forgets what lasts for one action. */
  beginAction() {
    Object.assign(this, { iterators: [], got: '' });
  }

  billedTo(payer) {
    return [...this.rows].filter(([, row]) => row.payer === payer).reduce((sum, [key, row]) => sum + ROW_BYTES + size(key) + size(row.value), 0);
  }

  /** The line that a step prints; undefined, with nothing changed, if the step would fail. */
  apply({ op, key, value, payer, a, b }) {
    const row = this.rows.get(key);
    const iterator = this.iterators[a - 1];
    const tail = (bytes) => `${size(bytes)} ${bytes.slice(2 * b)}`.trim();
    switch (op) {
      case 'set':
        this.rows.set(key, { value, payer });
        this.got = '';
        return `${row ? size(value) - size(row.value) : ROW_BYTES + size(key) + size(value)}`;
      case 'erase':
        this.rows.delete(key);
        this.got = '';
        for (const each of this.iterators) each.erased ||= each.at === key;
        return `${row ? -ROW_BYTES - size(key) - size(row.value) : 0}`;
      case 'get':
        this.got = row?.value ?? '';
        return `${row ? 1 : 0} ${size(this.got)}`;
      case 'getdata': return tail(this.got);
      case 'create': return `${this.iterators.push({ prefix: key, at: null, erased: false })}`;
    }
    if (!iterator) return undefined;
    const keys = [...this.rows.keys()].filter((each) => each.startsWith(iterator.prefix)).sort();
    const status = () => (iterator.at === null ? -2 : iterator.erased ? -1 : 0);
    const found = () => (iterator.at === null ? ['', ''] : [iterator.at, this.rows.get(iterator.at).value]);
    const move = (at = null) => (Object.assign(iterator, { at, erased: false }), [status(), ...found().map(size)].join(' '));
    switch (op) {
      case 'status': return `${status()}`;
      case 'end': return move().split(' ')[0];
      case 'seek': return move(keys.find((each) => each >= key));
    }
    if (iterator.erased) return undefined;
    const other = this.iterators[b - 1];
    switch (op) {
      case 'next': return move(keys.find((each) => iterator.at === null || each > iterator.at));
      case 'prev': return move(keys.findLast((each) => iterator.at === null || each < iterator.at));
      case 'key': return `${status()} ${tail(found()[0])}`;
      case 'value': return `${status()} ${tail(found()[1])}`;
      case 'keycompare': return `${order(iterator.at, key)}`;
      case 'compare': return other && !other.erased ? `${order(iterator.at, other.at)}` : undefined;
    }
  }
}

const OPS = 'set set set erase get getdata create status end seek next next next prev prev prev key value keycompare compare'.split(' ');

/** Keys that part from each other at both ends, and around the lengths at which the store cuts them. */
const STEMS = [0, 1, 15, 16, 439, 440, 503, 887, 888, 1022].map((length) => '61'.repeat(length));
const ENDS = ['', '00', '61', 'ff', '0000', '7f80', 'ffff'];

/** Gives functions that each make an action's steps, and the lines that it should print. */
export function randomScripts(model, seed) {
  const below = (bound) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 8) % bound;
  const pick = (list) => list[below(list.length)];
  return (length) => {
    model.beginAction();
    const [script, lines] = [[], []];
    while (script.length < length) {
      const op = pick(OPS);
      const key = pick(STEMS) + (op === 'create' && below(3) ? '' : pick(ENDS));
      const next = step(op, { key, value: hex(`${seed}`.slice(below(11))), payer: pick(['store', 'alice']), a: 1 + below(5), b: below(5) });
      const line = model.apply(next);
      if (line !== undefined) script.push(next), lines.push(line);
    }
    return { script, lines };
  };
}
