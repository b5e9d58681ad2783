// The answer form: saved as it is typed, previewed, and submitted without ever leaving text behind.
"use strict";

const form = document.getElementById("answers");
const task = form.elements._task.value;
const draft = {
  typedAt: Number(form.dataset.typedAt), // of the newest text that this page knows
  unsaved: false,
  changed: new Set(), // the parts that are unsaved; this page's copy of the others may be out of date
  keptLocally: false,
  saving: false,
  failures: 0,
  timer: null,
  dueBy: Infinity,
};
let submitting = false;

const parts = [...form.querySelectorAll(".part")];
const lastSeen = new Map(parts.map((part) => [part, textOf(part)]));

function textOf(part) {
  return JSON.stringify([...part.elements].map((field) => [field.value, field.checked]));
}

function typedFields() {
  for (const part of parts) {
    if (lastSeen.get(part) !== textOf(part)) draft.changed.add(part.dataset.part);
    lastSeen.set(part, textOf(part));
  }
  const { csrf_token, ...fields } = Object.fromEntries(new FormData(form));
  return { ...fields, _typed_at: draft.typedAt, _changed: [...draft.changed].join() };
}

function showState(text) {
  const state = document.getElementById("save-state");
  if (state.textContent !== text) state.textContent = text;
  state.classList.toggle("unsaved", text === "Not saved");
}

function noteChange() {
  draft.typedAt = Math.max(clock.now(), draft.typedAt + 1);
  draft.unsaved = true;
  draft.keptLocally = outbox.keep(task, typedFields());
  if (!draft.failures) showState("Saving…");
  // After a pause in typing, and every few seconds without one.
  draft.dueBy = Math.min(draft.dueBy, performance.now() + 4000);
  saveIn(Math.min(600, draft.dueBy - performance.now()));
}

function saveIn(delay) {
  clearTimeout(draft.timer);
  draft.timer = setTimeout(save, delay);
}

// Sends a post, and once more with a new token if the session was renewed in another tab.
async function post(url, fields) {
  const reply = await ask(url, fields);
  if (!reply.stale) return reply;
  const fresh = await ask(statusBar.dataset.url);
  if (!fresh.ok) return fresh;
  for (const field of document.querySelectorAll("[name=csrf_token]")) field.value = fresh.csrf_token;
  return ask(url, fields);
}

async function save() {
  if (!draft.unsaved || draft.saving) return;
  const fields = typedFields();
  Object.assign(draft, { saving: true, dueBy: Infinity });
  const reply = await post(statusBar.dataset.url, fields);
  draft.saving = false;
  if (reply.ok) {
    draft.failures = 0;
    showTrouble("");
    showReadings(reply.readings);
    if (fields._typed_at === draft.typedAt) noteSaved();
    else saveIn(0);
  } else if (draft.unsaved) {
    draft.failures += 1;
    showState("Not saved");
    showReadings({}); // they are of older text
    showTrouble(explain(reply), reply.status === 401);
    if (!isFinal(reply)) saveIn(Math.min(500 * 2 ** draft.failures, 5000) * (0.5 + Math.random()));
  }
}

function noteSaved() {
  draft.unsaved = false;
  draft.changed.clear();
  outbox.drop(task, draft.typedAt);
  showState("Saved");
}

function cause(reply) {
  const causes = { 0: "No connection to the server.", 401: "You are signed out.", 429: "The server is busy." };
  return causes[reply.status] ?? "The server has a fault; it is not your mistake.";
}

function explain(reply) {
  if (isFinal(reply) && clock.isUp) {
    return "Your last changes did not reach us in time. Keep this page open and tell your instructor: if you are given more time, they are saved.";
  }
  if (isFinal(reply)) return reply.message;
  const copy = draft.keptLocally ? "Your text is kept on this device" : "Keep this page open: your text is still here";
  return `${cause(reply)} ${copy}, and we keep trying to save it.`;
}

function showReadings(readings) {
  for (const box of form.querySelectorAll(".reading")) {
    const html = readings[box.closest(".part").dataset.part] ?? "";
    if (box.shown !== html) box.innerHTML = box.shown = html;
  }
}

async function submit(event) {
  event.preventDefault();
  if (submitting) return;
  submitting = true;
  updateLock();
  const button = event.submitter;
  const fields = { ...typedFields(), ...(button?.name && { [button.name]: button.value }) };
  const refusal = document.getElementById("refusal");
  refusal.hidden = true;
  const reply = await post(form.action, fields);
  if (reply.ok) {
    noteSaved();
    const onward = new URL(reply.go, location.href);
    const samePage = onward.pathname + onward.search === location.pathname + location.search;
    location.assign(onward);
    if (samePage) location.reload();
    return;
  }
  submitting = false;
  updateLock();
  button?.focus();
  // The server has stamped this text with its own time: that is not news from another device.
  draft.typedAt = Math.max(draft.typedAt, reply.now ?? 0);
  const undone = button?.name ? "The page could not be opened." : "Your answer is not submitted.";
  refusal.textContent = isFinal(reply) ? reply.message : `${undone} ${cause(reply)} Your text is still here: try again.`;
  refusal.hidden = false;
  refusal.scrollIntoView({ block: "nearest" });
  if (reply.status === 401) showTrouble(explain(reply), true);
}

// Picks up added time, the end of the set, and what was typed in another tab or on another device.
async function catchUp() {
  if (draft.unsaved) await save();
  if (submitting) return;
  const reply = await ask(statusBar.dataset.url);
  if (!reply.ok || draft.unsaved || submitting) return;
  if (reply.over) location.assign(statusBar.dataset.overview);
  else if (reply.task !== task || reply.typed_at > draft.typedAt) location.reload();
  else outbox.deliver(task);
}

async function restoreLocalCopy(newerParts) {
  const fields = outbox.find(task)?.fields;
  if (!fields) return;
  if (fields._typed_at <= draft.typedAt) {
    // The server has newer text, but perhaps not in every part. It knows which to take.
    if (await outbox.send(task)) catchUp();
    return;
  }
  draft.changed = new Set(fields._changed.split(","));
  const changed = parts.filter(({ dataset }) => draft.changed.has(dataset.part) && !newerParts.includes(dataset.part));
  for (const field of changed.flatMap((part) => [...part.elements])) {
    if (["radio", "checkbox"].includes(field.type)) field.checked = fields[field.name] === field.value;
    else field.value = fields[field.name] ?? "";
  }
  Object.assign(draft, { typedAt: fields._typed_at, unsaved: true, keptLocally: true });
  showState("Saving…");
  save();
}

// The form can be used before this script has arrived, and no event tells of that.
function wasEditedEarly(part) {
  return [...part.elements].some((field) => {
    if (["radio", "checkbox"].includes(field.type)) return field.checked !== field.defaultChecked;
    const oneLine = (text) => text.replace(/[\r\n]/g, ""); // a cell drops line breaks by itself
    return oneLine(field.value) !== oneLine(field.defaultValue);
  });
}

function updateLock() {
  const locked = submitting || clock.isUp;
  if (locked && !form.inert && !submitting) save();
  form.inert = locked;
}

form.addEventListener("input", noteChange);
form.addEventListener("submit", submit);
document.addEventListener("visibilitychange", save);
window.addEventListener("beforeunload", (event) => {
  if (draft.unsaved && (draft.failures || !draft.keptLocally)) event.preventDefault();
});
setInterval(updateLock, 500);
clock.keepInTouch(catchUp);
const editedEarly = parts.filter(wasEditedEarly).map((part) => part.dataset.part);
restoreLocalCopy(editedEarly);
for (const name of editedEarly) draft.changed.add(name);
if (editedEarly.length) noteChange();
outbox.deliver(task);
