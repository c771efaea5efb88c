import { refresh } from './live.js';
import { lookUp } from './lookup.js';

const REFRESH_MILLIS = 1000;

async function showResult() {
  const { hash } = location;
  const nodes = await lookUp(hash.slice(1));
  if (location.hash !== hash) return; // A later look-up has overtaken this one.
  const result = document.getElementById('result');
  result.replaceChildren(...nodes);
  result.hidden = nodes.length === 0;
  scrollTo(0, 0);
}

async function follow() {
  if (!document.hidden) await refresh();
  setTimeout(follow, REFRESH_MILLIS);
}

document.getElementById('search').addEventListener('submit', (event) => {
  event.preventDefault();
  const query = document.getElementById('query').value.trim();
  const before = location.hash;
  location.hash = query && `search/${encodeURIComponent(query)}`;
  if (location.hash === before) showResult();
});
addEventListener('hashchange', showResult);
showResult();
follow();
