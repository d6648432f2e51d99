'use strict';
const interval = 1500;
const stored = 'psorleans-key';
const find = selector => document.querySelector(selector);
let timer, latest = 0;

// With a key at hand, the form that the server sent would only flash by.
document.documentElement.classList.toggle('opening', sessionStorage.getItem(stored) !== null);

// Changes only what differs, so that focus, ticks and selections stay.
function patch(shown, fresh) {
  if (shown.nodeType !== Node.ELEMENT_NODE) {
    if (shown.nodeValue !== fresh.nodeValue) shown.nodeValue = fresh.nodeValue;
    return;
  }
  for (const { name } of [...shown.attributes]) if (!fresh.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);

  const wanted = [...fresh.childNodes];
  const ids = new Set(wanted.map(node => node.id));
  for (const node of [...shown.childNodes]) if (node.id && !ids.has(node.id)) node.remove();
  wanted.forEach((node, place) => {
    const present = shown.childNodes[place];
    if (present?.nodeName === node.nodeName && present.id === node.id) patch(present, node);
    else if (present && !present.id && !node.id) present.replaceWith(node);
    else shown.insertBefore(node, present ?? null);
  });
  while (shown.childNodes.length > wanted.length) shown.lastChild.remove();
}

async function load() {
  const key = sessionStorage.getItem(stored);
  const headers = key === null ? {} : { Authorization: `Bearer ${key.replace(/[^ -~]/g, '?')}` };
  const answer = await fetch(location.href, { headers, signal: AbortSignal.timeout(15000) });
  if (!answer.headers.get('Content-Type')?.startsWith('text/html')) return null;
  return { isRefused: answer.status === 401, page: new DOMParser().parseFromString(await answer.text(), 'text/html') };
}

async function refresh() {
  const turn = ++latest;
  clearTimeout(timer);
  const result = await load().catch(() => null);
  if (turn !== latest) return;

  find('#status').textContent = result ? '' : 'No answer. Trying again…';
  document.documentElement.classList.remove('opening');
  if (result) {
    if (result.isRefused) sessionStorage.removeItem(stored);
    document.title = result.page.title;
    for (const part of ['main', '#viewer']) patch(find(part), result.page.querySelector(part));
  }
  if (result && find('#key')) find('#key').focus();
  else schedule();
}

function schedule() {
  timer = setTimeout(() => (document.hidden || find('#pause').ariaPressed === 'true' ? schedule() : refresh()), interval);
}

addEventListener('DOMContentLoaded', () => {
  if (sessionStorage.getItem(stored) !== null || find('#key')) refresh();
  else schedule();
});

addEventListener('submit', async event => {
  if (event.target.id === 'runs' && !find('#runs :checked')) {
    event.preventDefault();
    find('#runs input').focus();
  } else if (event.target.id === 'key-form') {
    event.preventDefault();
    sessionStorage.setItem(stored, find('#key').value.trim());
    event.target.reset();
    await refresh();
    if (!find('#key')) find('main').focus();
  }
});

addEventListener('click', ({ target }) => {
  if (target.id === 'pause') {
    target.ariaPressed = target.ariaPressed !== 'true';
  } else if (target.id === 'forget') {
    sessionStorage.removeItem(stored);
    location.reload();
  }
});
