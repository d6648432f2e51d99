'use strict';
const refreshMilliseconds = 1500;
const timeoutMilliseconds = 15000;
const keyItem = 'psorleans-key';
const find = selector => document.querySelector(selector);
const savedKey = () => sessionStorage.getItem(keyItem);
let refreshTimer;
let refreshCount = 0;

// With a saved key, hide the form that asks for one until the real page has loaded.
document.documentElement.classList.toggle('opening', savedKey() !== null);

// Changes only what differs, so that focus, typing and selections stay. What is marked data-keep belongs to the script.
function patch(shown, fresh) {
  if (shown.nodeType !== Node.ELEMENT_NODE) {
    if (shown.nodeValue !== fresh.nodeValue) shown.nodeValue = fresh.nodeValue;
  } else if (!shown.hasAttribute('data-keep')) {
    if (shown.nodeName === 'DETAILS') fresh.open = shown.open;
    for (const { name } of [...shown.attributes]) if (!fresh.hasAttribute(name)) shown.removeAttribute(name);
    for (const { name, value } of fresh.attributes) if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
    patchChildren(shown, fresh);
  }
}

// A child is matched by its id, or else with the next one of its kind.
function patchChildren(shown, fresh) {
  const kindOf = node => `${node.nodeName} ${node.id ?? ''}`;
  const unmatched = Map.groupBy(shown.childNodes, kindOf);
  const children = [...fresh.childNodes].map(node => {
    const match = unmatched.get(kindOf(node))?.shift();
    if (match) patch(match, node);
    return match ?? node;
  });
  for (const node of [...unmatched.values()].flat()) node.remove();

  // Rows keep their order while the pointer is on one's button, so that a click cannot hit another arm's.
  const isHeld = shown.matches('tbody:has(button:hover)') && matchMedia('(hover: hover)').matches;
  if (isHeld && children.length === shown.childNodes.length) return;
  children.forEach((node, index) => {
    if (shown.childNodes[index] !== node) shown.insertBefore(node, shown.childNodes[index] ?? null);
  });
}

// The key goes in a header that only this origin's script can add, and never in a cookie.
function authorization() {
  const key = savedKey();
  return key === null ? {} : { Authorization: `Bearer ${key.replace(/[^ -~]/g, '?')}` };
}

async function load() {
  const answer = await fetch(location.href, { headers: authorization(), signal: AbortSignal.timeout(timeoutMilliseconds) });
  if (!answer.headers.get('Content-Type')?.startsWith('text/html')) return null;
  return { isRefused: answer.status === 401, page: new DOMParser().parseFromString(await answer.text(), 'text/html') };
}

async function refresh() {
  const thisRefresh = ++refreshCount;
  clearTimeout(refreshTimer);
  const result = await load().catch(() => null);
  if (thisRefresh !== refreshCount) return;

  find('#status').textContent = result ? '' : 'No answer. Trying again…';
  document.documentElement.classList.remove('opening');
  if (result) {
    if (result.isRefused) sessionStorage.removeItem(keyItem);
    document.title = result.page.title;
    const focused = document.activeElement;
    for (const part of ['main', '#viewer']) patch(find(part), result.page.querySelector(part));
    if (document.activeElement !== focused) focused.focus({ preventScroll: true });
  }
  if (result && find('#key')) find('#key').focus();
  else schedule();
}

function schedule() {
  const isIdle = () => document.hidden || find('#freeze').ariaPressed === 'true';
  refreshTimer = setTimeout(() => (isIdle() ? schedule() : refresh()), refreshMilliseconds);
}

addEventListener('DOMContentLoaded', async () => {
  if (savedKey() === null && !find('#key')) return schedule();
  await refresh();
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
});

addEventListener('submit', async event => {
  if (event.target.id === 'runs' && !find('#runs :checked')) {
    event.preventDefault();
    find('#runs input').focus();
  } else if (event.target.id === 'key-form') {
    event.preventDefault();
    sessionStorage.setItem(keyItem, find('#key').value.trim());
    event.target.reset();
    await refresh();
    if (!find('#key')) find('main').focus();
  }
});

addEventListener('click', ({ target }) => {
  if (target.id === 'freeze') {
    target.ariaPressed = target.ariaPressed !== 'true';
  } else if (target.id === 'forget') {
    sessionStorage.removeItem(keyItem);
    location.reload();
  }
});
