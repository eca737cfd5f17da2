// Runs inside the preview: tells the extension what the user chooses, and shows each view that comes back.
const extension = acquireVsCodeApi();
const [view, tabs, filter, sentence, fromRule, problem] = [
  "view",
  "tabs",
  "filter",
  "sentence",
  "from-rule",
  "problem",
].map(byId);
const ZOOM_STEP = 1.25;
const PAUSE_MILLISECONDS = 60;

const choices = { view: document.body.dataset.firstView || "rule", ...extension.getState()?.choices };
let [serial, zoom, timer] = [0, 1];
/** What is on show, and what to focus when the next view has come. */
let [shown, destination] = [{}];

function byId(id) {
  return document.getElementById(id);
}

function choose(changes) {
  clearTimeout(timer);
  Object.assign(choices, changes, { width: view.clientWidth - 24 });
  view.ariaBusy = "true";
  showControls();
  extension.postMessage({ kind: "choose", choices, serial: ++serial });
}

function chooseSoon(changes) {
  Object.assign(choices, changes);
  clearTimeout(timer);
  timer = setTimeout(choose, PAUSE_MILLISECONDS);
}

function open(name, more = {}) {
  choose({ view: name, page: 0, state: 0, why: "", ...more });
}

function showControls() {
  for (const tab of tabs.children) {
    const isChosen = tab.dataset.view === choices.view;
    [tab.ariaSelected, tab.tabIndex] = [String(isChosen), isChosen ? 0 : -1];
  }
  byId("trial").hidden = choices.view !== "sentence";
}

function parsed(html) {
  const holder = document.createElement("template");
  holder.innerHTML = html;
  return holder.content;
}

function tabButton({ name, title }) {
  const tab = Object.assign(document.createElement("button"), { role: "tab", textContent: title });
  tab.dataset.view = name;
  return tab;
}

function show(answer) {
  if (answer.style !== shown.style) {
    byId("shared").textContent = answer.style;
  }
  if (JSON.stringify(answer.tabs) !== JSON.stringify(shown.tabs)) {
    tabs.replaceChildren(...answer.tabs.map(tabButton));
    showControls();
  }
  byId("title").textContent = answer.title;
  patchChildren(byId("facts"), parsed(answer.facts));
  filter.hidden = !answer.hasFilter;
  view.ariaLabel = answer.tabs.find((tab) => tab.name === answer.view).title;

  const subject = JSON.stringify([answer.uri, answer.view, answer.view === "rule" && answer.rule, choices.page]);
  extension.setState({ uri: answer.uri, choices });
  if (subject !== shown.subject) {
    const hadFocus = view.contains(document.activeElement);
    view.replaceChildren(parsed(answer.html));
    view.scrollTo(0, 0);
    if (!choices.page) {
      view.querySelector('[aria-current="true"]:not(details *)')?.scrollIntoView({ block: "center" });
    }
    if (hadFocus && document.hasFocus()) {
      view.focus();
    }
  } else if (answer.html !== shown.html) {
    patchChildren(view, parsed(answer.html));
  }
  shown = { ...answer, subject };
  byId("zoom").hidden = !view.querySelector("svg");
  sentence.ariaInvalid = String(Boolean(view.querySelector(".failure")));
  showStep();
  if (answer.serial === serial) {
    view.ariaBusy = "false";
    if (destination) {
      byId(destination)?.focus();
      destination = undefined;
    }
  }
}

function setZoom(direction) {
  const picture = view.querySelector("svg");
  const scale = picture.getBoundingClientRect().width / picture.viewBox.baseVal.width;
  zoom = direction === "in" ? Math.min(scale * ZOOM_STEP, 4) : Math.max(scale / ZOOM_STEP, 0.2);
  view.style.setProperty("--zoom", zoom);
  view.classList.toggle("zoomed", direction !== "fit");
  document.querySelector("[data-zoom=fit]").ariaPressed = String(direction === "fit");
}

function set(key, value) {
  if (key === "why") {
    destination = "why";
  }
  if (key === "sentence") {
    sentence.value = value;
    sentence.focus();
  }
  const changes = {
    page: { page: Number(value) },
    states: { states: value, page: 0 },
    rewrite: { rewrite: value, page: 0 },
  };
  choose(changes[key] ?? { [key]: value });
}

function goToState(state) {
  if (byId(`state-${state}`)) {
    byId(`state-${state}`).focus();
  } else {
    [destination, filter.value] = [`state-${state}`, ""];
    open("states", { state, states: "all", filter: "" });
  }
}

function openAndFocus(name) {
  open(name);
  if (name === "sentence") {
    sentence.focus();
  }
}

window.addEventListener("message", ({ data }) => {
  if (typeof data.open === "string") {
    openAndFocus(data.open);
  } else if (typeof data.html === "string" && data.view === choices.view) {
    problem.hidden = true;
    show(data);
  } else if (typeof data.problem === "string") {
    problem.textContent = `The preview is out of date. ${data.problem}`;
    [problem.hidden, view.ariaBusy] = [false, "false"];
  }
});

// In the capturing phase, since VS Code would otherwise follow each link too.
document.addEventListener(
  "click",
  (event) => {
    const control = event.target.closest("a, button");
    if (!control) {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
    const [data, isByKey] = [control.dataset, event.detail === 0];
    if (data.view) {
      (isByKey ? open : openAndFocus)(data.view);
    } else if (data.set) {
      set(data.set, data.value);
    } else if (data.zoom) {
      setZoom(data.zoom);
    } else if (data.step) {
      showStep(data.step);
    } else if (data.example) {
      extension.postMessage({ kind: "example", sentence: sentence.value, rule: data.rule });
    } else if (data.state) {
      Object.assign(choices, data.method && { method: data.method });
      goToState(Number(data.state));
    } else if (data.line) {
      const [line, character] = [Number(data.line), Number(data.character)];
      extension.postMessage({ kind: "reveal", line, character, keepsFocus: isByKey });
    }
  },
  true,
);

tabs.addEventListener("keydown", (event) => {
  const all = Array.from(tabs.children);
  const index = all.indexOf(event.target);
  const next = { ArrowLeft: index - 1, ArrowRight: (index + 1) % all.length, Home: 0, End: -1 }[event.key];
  if (next !== undefined) {
    event.preventDefault();
    all.at(next).focus();
    open(all.at(next).dataset.view);
  }
});
filter.addEventListener("input", () => chooseSoon({ filter: filter.value, page: 0 }));
sentence.addEventListener("input", () => chooseSoon({ sentence: sentence.value }));
fromRule.addEventListener("change", () => choose({ from_rule: fromRule.checked }));
window.addEventListener("resize", () => Math.abs(view.clientWidth - 24 - choices.width) > 20 && chooseSoon({}));
// The page may load before VS Code gives it the focus.
window.addEventListener("focus", () => {
  if (choices.view === "sentence" && document.activeElement === document.body) {
    sentence.focus();
  }
});

[sentence.value, filter.value, fromRule.checked] = [choices.sentence ?? "", choices.filter ?? "", choices.from_rule];
openAndFocus(choices.view);
