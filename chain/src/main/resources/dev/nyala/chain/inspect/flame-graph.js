// Draws the tree of calls that the page holds. A function's name is only ever set as text.
const NARROWEST_SHARE = 0.001;
const [graph, detail, measure, find, data] = ['graph', 'detail', 'measure', 'find', 'calls'].map((id) => document.getElementById(id));

const page = JSON.parse(data.textContent);

function read([number, kind, calls, own, callees], caller) {
  const call = { name: page.names[number], kind, caller, calls: Number(calls), own: Number(own) };
  call.callees = callees.map((callee) => read(callee, call));
  const below = (field) => call.callees.reduce((sum, callee) => sum + callee[field], 0);
  call.instructions = call.own + below('instructions');
  call.hostCalls = kind === 'HOST_FUNCTION' ? call.calls : below('hostCalls');
  return call;
}

const root = read(page.root);
let focus = root;
const sizeOf = (call) => call[measure.value];

function describe(call) {
  const count = (number) => number.toLocaleString('en');
  const share = (100 * sizeOf(call) / (sizeOf(root) || 1)).toFixed(1);
  return `${call.name}: ${share}%, ${count(call.instructions)} instructions (${count(call.own)} its own), `
    + `${count(call.hostCalls)} host calls${call.caller ? `, called ${count(call.calls)} times` : ''}`;
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function bar(call) {
  const isFound = find.value !== '' && call.name.toLowerCase().includes(find.value.toLowerCase());
  const button = element('button', isFound ? 'found' : call.kind, call.name);
  button.style.setProperty('--hue', [...call.name].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 47, 0));
  button.onpointerenter = button.onfocus = () => { detail.textContent = describe(call); };
  button.onclick = () => zoomTo(call);
  return button;
}

function flame(call, share) {
  const callees = call.callees
    .filter((callee) => sizeOf(callee) > NARROWEST_SHARE * sizeOf(focus))
    .map((callee) => flame(callee, sizeOf(callee) / sizeOf(call)));
  const box = element('div', 'call', bar(call), element('div', 'callees', ...callees));
  box.style.width = `${100 * share}%`;
  return box;
}

function zoomTo(call) {
  focus = call;
  graph.replaceChildren(flame(call, 1));
  for (let above = call.caller; above; above = above.caller) graph.prepend(bar(above));
  detail.textContent = describe(call);
}

measure.onchange = find.oninput = () => zoomTo(focus);
zoomTo(root);
