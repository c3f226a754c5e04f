// Conveniences only: every page and form also works without this script.

const POLL_MS = 400, SLOWEST_POLL_MS = 2000, TYPING_MS = 250;
const one = (selector, within = document) => within.querySelector(selector);
const parsed = (html) => new DOMParser().parseFromString(html, "text/html");

function showLocalTimes() {
  const style = { dateStyle: "medium", timeStyle: "short" };
  const format = new Intl.DateTimeFormat(document.documentElement.lang, style);
  for (const time of document.querySelectorAll("time")) {
    time.textContent = format.format(new Date(time.dateTime));
  }
}

// Not fetch, which cannot tell how far an upload is.
function post(action, form, submitter) {
  const data = new FormData(form, submitter), request = new XMLHttpRequest();
  const progress = one("progress", form);
  if (progress) {
    progress.hidden = false;
    request.upload.onprogress = (event) => (progress.value = event.loaded / event.total);
  }
  request.open("POST", action);
  request.setRequestHeader("X-In-Place", "yes");
  request.send(form.enctype === "multipart/form-data" ? data : new URLSearchParams(data));
  return new Promise((resolve) => (request.onloadend = () => resolve(request)));
}

function refusalIn(answer) {
  const given = one(".refusal", parsed(answer.responseText));
  if (given) return given;
  const own = document.createElement("p");
  Object.assign(own, { className: "refusal notice bad", role: "alert", tabIndex: -1 });
  own.textContent = document.body.dataset.offline;
  return own;
}

// A refusal or a question appears inside its form, so nothing that was typed is lost.
async function submitInPlace(event) {
  const { target: form, submitter } = event;
  if (form.getAttribute("method") !== "post") return;
  event.preventDefault();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  const action = submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  const answer = await post(action, form, submitter);
  form.ariaBusy = null;
  if (answer.status === 204) {
    location.assign(answer.getResponseHeader("Location"));
  } else if (answer.status === 200) { // a page that is shown only once, such as a new key
    document.body.replaceWith(parsed(answer.responseText).body);
    showLocalTimes();
    one("main").focus();
    scrollTo(0, 0);
  } else {
    one("progress", form)?.toggleAttribute("hidden", true);
    one(".refusal", form)?.remove();
    form.appendChild(refusalIn(answer)).focus();
  }
}

async function followProgress(pause = POLL_MS) {
  const live = one("[data-live]");
  if (!live) return;
  await new Promise((resolve) => setTimeout(resolve, pause));
  const answer = await fetch(location.href, { redirect: "manual" }).catch(() => null);
  if (answer && answer.status < 500) { // otherwise ECK may be restarting, and the job goes on
    const fresh = answer.ok && one("[data-live]", parsed(await answer.text()));
    if (!fresh) return location.reload();
    if (!live.contains(document.activeElement)) live.replaceChildren(...fresh.childNodes);
    showLocalTimes();
  }
  followProgress(Math.min(pause * 1.1, SLOWEST_POLL_MS));
}

// Anywhere on the page will do, since a browser would open a file that misses its target.
function takeDroppedFiles(form) {
  const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    form.classList.add("dragging");
  });
  addEventListener("dragleave", () => form.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    form.classList.remove("dragging");
    form.closest("details")?.toggleAttribute("open", true);
    one("[type=file]", form).files = event.dataTransfer.files;
    form.requestSubmit();
  });
}

function followMapping(trial) {
  const form = trial.closest("form");
  let timer, latest = 0;
  async function refresh(turn) {
    const answer = await post(trial.dataset.from, form);
    if (turn !== latest) return;
    const isShown = answer.status === 200;
    trial.replaceChildren(...(isShown ? parsed(answer.responseText).body.childNodes : [refusalIn(answer)]));
    trial.ariaBusy = null;
  }
  form.addEventListener("input", () => {
    trial.ariaBusy = "true";
    clearTimeout(timer);
    timer = setTimeout(refresh, TYPING_MS, ++latest);
  });
}

async function copy({ target: button }) {
  if (!button.dataset?.copy) return;
  const field = document.getElementById(button.dataset.copy);
  field.select();
  // Browsers offer the clipboard only over https and on localhost.
  if (navigator.clipboard) await navigator.clipboard.writeText(field.value);
  else if (!document.execCommand("copy")) return;
  button.textContent = button.dataset.done;
}

addEventListener("submit", submitInPlace);
addEventListener("click", copy);
showLocalTimes();
followProgress();
if (one("form.upload")) takeDroppedFiles(one("form.upload"));
if (one("#trial")) followMapping(one("#trial"));
