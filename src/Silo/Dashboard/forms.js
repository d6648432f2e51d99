// With a control, every arm gets a floor, so that its lift can be measured. Many arms share a fixed total.
const maxFloor = 0.05;
const maxTotalOfFloors = 0.2;

// Fails with the server's own words.
async function send(method, path, body, moreHeaders) {
  const headers = { ...authorization(), ...moreHeaders };
  const answer = await fetch(path, { method, headers, body: body && JSON.stringify(body) }).catch(() => {
    throw new Error('The server does not answer. Try again.');
  });
  if (answer.ok) return answer;
  const problem = await answer.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The server answered ${answer.status}.`);
}

async function attempt(alert, action) {
  if (alert.ariaBusy === 'true') return;
  alert.textContent = '';
  alert.ariaBusy = 'true';
  await action().catch(error => (alert.textContent = error.message));
  alert.ariaBusy = 'false';
  if (alert.textContent) alert.scrollIntoView({ block: 'nearest' });
}

// An empty field gives null, which returns a setting to its default.
function settingOf(field) {
  if (field.value.trim() === '') return null;
  if (field.type !== 'number') return field.value.trim();
  return 'percent' in field.dataset ? Number((field.valueAsNumber / 100).toPrecision(12)) : field.valueAsNumber;
}

function isEdited(field) {
  const saved = field.options ? (field.querySelector('[selected]') ?? field.options[0]).value : field.defaultValue;
  return field.value !== saved;
}

async function createAgent({ elements: fields }) {
  const name = fields.name.value.trim();
  if (/^\.{0,2}$/.test(name)) throw new Error('A URL cannot hold this name. Choose another.');
  const path = `v1/agents/${encodeURIComponent(name)}`;
  const arms = fields.arms.value.split('\n').map(arm => arm.trim()).filter(arm => arm !== '');
  if (arms.length < 2) throw new Error('Give at least two arms, each on its own line.');

  const description = { ...JSON.parse(fields.measure.value), arms, rewardWindow: settingOf(fields.rewardWindow) };
  if (fields.isContextual.checked) description.model = 'contextual';
  if (fields.hasControl.checked) {
    description.control = arms[0];
    description.holdout = settingOf(fields.holdout);
    description.minProbability = Number(Math.min(maxFloor, maxTotalOfFloors / arms.length).toPrecision(2));
  }

  // Without this header, a PUT would replace the settings of an agent that exists.
  await send('PUT', path, description, { 'If-None-Match': '*' });
  location.assign(`?agent=${encodeURIComponent(name)}`);
}

// Sends only the edited fields, so that it undoes nobody else's change.
async function saveSettings(form) {
  const status = form.querySelector('[role=status]');
  const edited = [...form.querySelectorAll('input, select')].filter(isEdited);
  const contents = () => JSON.stringify([...new FormData(form)]);
  const sent = contents();
  status.textContent = '';
  await send('PATCH', form.dataset.agent, Object.fromEntries(edited.map(field => [field.name, settingOf(field)])));
  await refresh();

  // The fields follow the server again, unless typing has gone on meanwhile.
  if (contents() === sent) form.reset();
  status.textContent = 'Saved.';
}

async function pauseOrResume(button) {
  await send('PUT', button.dataset.arm, { paused: button.value === 'Pause' });
  await refresh();
}

// A plain link cannot carry the key.
async function download(link) {
  const file = await (await send('GET', link.href)).blob();
  const copy = Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: link.download });
  copy.click();
  URL.revokeObjectURL(copy.href);
}

addEventListener('submit', event => {
  const form = event.target;
  const action = { create: createAgent, change: saveSettings }[form.id];
  if (!action) return;
  event.preventDefault();
  attempt(form.querySelector('[role=alert]'), () => action(form));
});

addEventListener('input', ({ target }) => {
  target.form?.querySelector('[role=status]')?.replaceChildren();
  if (target.name !== 'measure') return;

  // Fields that have been edited keep their values.
  target.form.elements.rewardWindow.defaultValue = target.dataset.window;
  target.form.elements.hasControl.defaultChecked = 'control' in target.dataset;
});

addEventListener('click', event => {
  const { target } = event;
  if (target.matches('[data-arm]')) {
    attempt(find('#arm-error'), () => pauseOrResume(target));
  } else if (target.id === 'log' && savedKey() !== null) {
    event.preventDefault();
    attempt(find('#log-error'), () => download(target));
  } else if (target.hash === '#snippet') {
    find('#snippet').open = true;
  }
});
