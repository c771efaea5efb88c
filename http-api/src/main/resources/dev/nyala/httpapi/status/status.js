import { refresh } from './live.js';
import { showLookUp } from './lookup.js';

const REFRESH_MILLIS = 1000;

async function follow() {
  if (!document.hidden) await refresh();
  setTimeout(follow, REFRESH_MILLIS);
}

document.getElementById('search').addEventListener('submit', (event) => {
  event.preventDefault();
  const query = document.getElementById('query').value.trim();
  const before = location.hash;
  location.hash = query && `search/${encodeURIComponent(query)}`;
  if (location.hash === before) showLookUp();
});
document.getElementById('result').addEventListener('submit', (event) => {
  event.preventDefault();
  const { dataset, elements: { block } } = event.target;
  location.hash = `${dataset.path}/${block.value && block.valueAsNumber}`;
});
addEventListener('hashchange', showLookUp);
showLookUp();
follow();
