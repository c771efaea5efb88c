// Brings a part of the page up to date without taking anything from under the reader.

/** The smallest pieces that make sense alone. One that the reader is using stays as it is, and is dimmed. */
const UNITS = 'table, dd, figure, footer > *';

let pressed = null;
addEventListener('pointerdown', (event) => (pressed = event.target));
for (const type of ['pointerup', 'pointercancel']) addEventListener(type, () => (pressed = null));

function isInUse(unit) {
  const selection = getSelection();
  return unit.contains(pressed) || unit.querySelector(':focus-visible') !== null || (!selection.isCollapsed && selection.containsNode(unit, true));
}

function patchNode(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old instanceof Element && old.matches(UNITS) && isInUse(old)) return old.classList.add('held');
  if (old.nodeName !== fresh.nodeName || !(old instanceof Element)) return old.replaceWith(fresh);
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
  patch(old, [...fresh.childNodes]);
}

/** Gives `parent` these children, and keeps the nodes that it has wherever they fit. */
export function patch(parent, children) {
  const old = [...parent.childNodes];
  children.forEach((child, i) => (i < old.length ? patchNode(old[i], child) : parent.append(child)));
  for (const extra of old.slice(children.length)) extra.remove();
}
