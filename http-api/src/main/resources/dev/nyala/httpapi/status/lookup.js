// Shows the look-up that the address's fragment names. A view takes the fragment's parts, and gives a title and a body.
import { account } from './accounts.js';
import { NotFound } from './api.js';
import { block, transaction } from './blocks.js';
import { element, faint } from './dom.js';
import { actions } from './history.js';
import { patch } from './patch.js';
import { search } from './search.js';
import { pairs, rows, scopes } from './tables.js';

const VIEWS = new Map(Object.entries({ block, transaction, account, actions, scopes, rows, pairs, search }));
const RETRY_MILLIS = 1000;

let lookUps = 0;

async function viewOf(fragment) {
  try {
    const [name, ...parts] = fragment.split('/').map(decodeURIComponent);
    return await VIEWS.get(name)?.(...parts);
  } catch (error) {
    const reason = element('p', 'bad', error.message);
    return error instanceof NotFound
      ? { title: ['Not found'], body: [reason], isRetried: true }
      : { title: ['The look-up failed'], body: [reason, element('p', '', faint('Trying again.'))], isRetried: true };
  }
}

/** One that fails is repeated: the node may come back, and a transaction may still be waiting for its block. */
async function lookUp(ticket, isFirstTry) {
  if (ticket !== lookUps) return;
  if (document.hidden && !isFirstTry) return setTimeout(lookUp, RETRY_MILLIS, ticket, false);
  const view = await viewOf(location.hash.slice(1));
  if (ticket !== lookUps) return;
  const result = document.getElementById('result');
  const title = view && element('h2', '', ...view.title);
  if (isFirstTry) result.replaceChildren();
  patch(result, view ? [title, ...view.body] : []);
  result.hidden = !view;
  document.title = view ? `${title.textContent} · Nyala` : 'Nyala';
  if (isFirstTry) {
    // A link that was followed by keyboard would keep its figures held.
    if (!document.activeElement.matches('input')) result.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  if (view?.isRetried) setTimeout(lookUp, RETRY_MILLIS, ticket, false);
}

export const showLookUp = () => lookUp(++lookUps, true);
