// Fills the controls and panels from each answer, and turns what the visitor does into edits and actions.
// ordc.js explains the terms.
(() => {
  const ordc = (window.ordc ??= {});
  const TYPING_PAUSE_MS = 450;
  const MAX_FILE_BYTES = 5e6; // encoded in base 64, it must still fit in a request
  const PANEL_DRAWN_MS = 60; // how long to wait for Dash to draw a panel
  const MESSAGE_MS = 4000;
  const MESSAGE_MS_PER_CHARACTER = 60;
  const sliders = {}; // by key: the properties that each slider has now
  const drawn = {}; // by id: the JSON of what each panel or list shows now
  const usualOrders = new Map(); // by `.effective-first` list: its controls as the layout orders them
  let typing = null; // the box whose text is not yet sent, and the timer that will send it
  let typingSession = {};
  let sliding = {}; // marks one drag of a slider, or one run of keys on it, as one undo step
  let isClickDone = false; // whether the latest click pressed a button that a double click must not press again
  let lastAnswer = null;
  let hiddenElements = [];
  let isDragging = false; // a slider
  let toastTimer;
  let tryAgain = null; // what the pop-up's Try again button does

  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const byId = (id) => document.getElementById(id);
  const controlOf = (key) => document.querySelector(`[data-key="${key}"]`);
  const isText = (field) => field.matches("textarea, input:not([type]), input[type=text]");
  const setText = (element, text) => element && element.textContent !== text && (element.textContent = text);

  // Records `value` as what `id` shows, and tells whether that is a change.
  function recordIfChanged(id, value) {
    const json = JSON.stringify(value);
    if (drawn[id] === json) return false;
    drawn[id] = json;
    return true;
  }

  function fillPanel(id, node, always = false) {
    if (byId(id) && (recordIfChanged(id, node) || always)) dash_clientside.set_props(`${id}-nodes`, { node });
  }

  // Shows a key's value, and the reason if its text was refused. Text that is being typed is left alone.
  function fillControl(key, value, refusal) {
    const box = controlOf(key);
    const [text, ...slider] = Array.isArray(value) ? value : [value];
    setText(byId(`${key}-refusal`), refusal ?? "");
    if (ordc.isPending(key)) return;
    for (const field of all(`[data-control="${key}"]`, box)) {
      if (field.options?.length === 0) field.add(new Option(text, text)); // its list comes with the first result
      if (field.type === "checkbox") field.checked = text;
      else if (field.type === "radio") field.checked = field.value === text;
      else if (!refusal && !field.dataset.typing && field.value !== text) field.value = text;
      field.ariaInvalid = refusal ? "true" : null;
    }
    if (!box.dataset.slider) return;
    const props = { value: slider[0], min: slider[1], max: slider[2], step: slider[3] };
    // The server widens a slider's range to hold a typed value. It must not shrink again during a drag.
    if (sliders[key] && box.querySelector("[role=slider]") === document.activeElement) {
      Object.assign(props, { min: Math.min(props.min, sliders[key].min), max: Math.max(props.max, sliders[key].max) });
    }
    if (Object.keys(props).some((name) => props[name] !== sliders[key]?.[name])) {
      sliders[key] = props;
      dash_clientside.set_props({ slider: key }, props);
    }
    box.querySelector("[role=slider]")?.setAttribute("aria-valuetext", text);
  }

  // Writes the hints, greys the controls that have no effect, and moves those to the end of their list.
  // All of this can shift a slider, so it waits for the end of a drag.
  function showEffects() {
    if (!lastAnswer || isDragging) return;
    const { controls, hints = {}, receded = [] } = lastAnswer;
    if (!recordIfChanged("effects", hints)) return;
    for (const key of Object.keys(controls)) {
      setText(byId(`${key}-hint`), hints[key] ?? "");
      controlOf(key).classList.toggle("receded", receded.includes(key));
    }
    for (const list of all(".effective-first")) {
      if (!usualOrders.has(list)) usualOrders.set(list, [...list.children]);
      const rank = (box) => Number(box.classList.contains("receded"));
      const order = [...usualOrders.get(list)].sort((a, b) => rank(a) - rank(b));
      if (order.every((box, place) => box === list.children[place])) continue;
      // The elements themselves move, so that Tab follows. Moving the one with the focus would lose it.
      const fixed = Math.max(0, order.findIndex((box) => box.contains(document.activeElement)));
      order[fixed].before(...order.slice(0, fixed));
      order[fixed].after(...order.slice(fixed + 1));
    }
  }

  // In a phone's one column, a text above the slider that gained a line would push it from under the finger.
  // So these parts keep their height during a drag; the stylesheet applies that mainly to narrow screens.
  function setDragging(isOn) {
    if (isOn === isDragging) return;
    isDragging = isOn;
    const parts = all(".main > .panel, .main figcaption, .main .foot, .side > .panel, .below");
    const heights = parts.map((part) => part.getBoundingClientRect().height);
    for (const [place, part] of parts.entries()) {
      part.style.setProperty("--held-height", `${heights[place]}px`);
      part.classList.toggle("held-height", isOn);
    }
    showEffects();
  }

  addEventListener("pointerdown", ({ target }) => setDragging(Boolean(target.closest?.(".dash-slider-root"))), true);
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => setDragging(false), true);
  for (const name of ["pointerdown", "focusin"]) addEventListener(name, () => (sliding = {}), true);

  // Puts an answer on the page. `refusedInBox` lists the keys whose refused text stays in its box, and `element`
  // is what ran the request's action, if any.
  function show(answer, { refusedInBox, element }) {
    lastAnswer = answer;
    if (element) afterAction(element, Boolean(answer.acted));
    for (const [key, options] of Object.entries(answer.options ?? {})) {
      if (controlOf(key) && recordIfChanged(`options ${key}`, options)) {
        byId(`${key}-control`).replaceChildren(...options.map(([value, label]) => new Option(label, value)));
      }
    }
    for (const [key, value] of Object.entries(answer.controls)) {
      fillControl(key, value, refusedInBox.includes(key) ? answer.refused[key] : null);
    }
    showEffects();
    if (answer.hidden && recordIfChanged("hidden elements", answer.hidden)) {
      for (const part of hiddenElements) part.hidden = false;
      hiddenElements = answer.hidden.map((name) => controlOf(name) ?? byId(name)).filter(Boolean);
      for (const part of hiddenElements) part.hidden = true;
    }
    ordc.charts.show(answer.charts ?? {}, answer.deferred ?? []);
    for (const [id, node] of Object.entries(answer.panels ?? {})) fillPanel(id, node, Boolean(element));
    for (const link of all("a[data-page]")) link.href = ordc.href(link.dataset.page);
    document.body.classList.add("started");
    document.body.classList.toggle("broken", Boolean(answer.broken));
    document.dispatchEvent(new CustomEvent("ordc:answer", { detail: answer }));
  }

  // Greys Undo and Redo while they have nowhere to lead.
  function showHistory({ undoStack, redoStack }) {
    byId("history")?.classList.toggle("in-use", undoStack.length + redoStack.length > 0);
    for (const button of byId("history")?.children ?? []) {
      const isOff = String(!(button.dataset.action === "undo" ? undoStack : redoStack).length);
      if (button.ariaDisabled !== isOff) button.ariaDisabled = isOff;
    }
  }

  // Marks a cell whose text was refused, and keeps the keyboard's focus in the panel.
  function afterAction(element, accepted) {
    if (isText(element)) element.ariaInvalid = accepted ? null : "true";
    else if (accepted) resetRefusedCells();
    const panel = element.closest(".panel");
    const focusable = () => all("button, input, select, a[data-action]", panel);
    const place = panel && element === document.activeElement ? focusable().indexOf(element) : -1;
    setTimeout(() => {
      // If a button removed its own row, the focus moves to the element before it.
      if (place >= 0 && !element.isConnected) focusable()[Math.max(0, Math.min(place, focusable().length) - 1)]?.focus();
      // This edit may have made another cell's refused text valid, so that is sent again.
      const [refused] = accepted ? all("[data-action][aria-invalid]:not([data-typing])") : [];
      if (refused) ordc.act(refused.dataset.action, { arg: refused.dataset.arg, value: refused.value }, refused);
    }, PANEL_DRAWN_MS);
  }

  // After a failure, the controls and panels go back to the last answer, which the charts still show.
  function restoreLastAnswer() {
    for (const [key, value] of Object.entries(lastAnswer?.controls ?? {})) fillControl(key, value, null);
    for (const [id, node] of Object.entries(lastAnswer?.panels ?? {})) fillPanel(id, structuredClone(node), true);
    document.body.classList.add("started");
  }

  // Makes the next redraw overwrite the refused text in any editor's cells.
  function resetRefusedCells() {
    const refused = all("[data-action][aria-invalid]");
    for (const field of refused) field.ariaInvalid = null;
    if (refused.length) for (const id of Object.keys(lastAnswer.panels ?? {})) delete drawn[id];
  }

  // Shows lines of text in the pop-up, or closes it if there are none. `news` closes by itself after a time to
  // read it; `error` and `lasting` stay. With `onTryAgain`, it has a button with `label` that calls it.
  function say(messages, kind = "news", onTryAgain = null, label = null) {
    const toast = byId("toast");
    tryAgain = onTryAgain;
    clearTimeout(toastTimer);
    if (!messages.length && toast.hidden) return;
    Object.assign(toast, { hidden: !messages.length, className: kind });
    const again = toast.querySelector("[data-action=again]");
    again.hidden = !onTryAgain;
    setText(again, label ?? "Try again");
    const lines = messages.map((text) => ["p", {}, text]);
    fillPanel("messages", ["div", { role: kind === "error" ? "alert" : "status" }, ...lines]);
    if (kind === "news") toastTimer = setTimeout(() => say([]), MESSAGE_MS + MESSAGE_MS_PER_CHARACTER * messages.join().length);
  }

  // In a box that shows a percent, a bare number of 1 or more is one. In a link it would be a share, and refused.
  function asMeant(field, text) {
    return "percent" in field.dataset && Number(text.replace(",", ".")) >= 1 ? `${text.trim()}%` : text;
  }

  // Sends the text that is being typed, without waiting for a pause.
  function flushTyping() {
    if (!typing) return;
    const { field, timer } = typing;
    clearTimeout(timer);
    typing = null;
    // Text that does not continue what was sent is another value, and so another undo step.
    if (!field.value.startsWith(typingSession.sentText ?? "")) typingSession = {};
    typingSession.sentText = field.value;
    ordc.set({ [field.dataset.control]: asMeant(field, field.value) }, typingSession);
  }

  // Dash also reports the values that fillControl sets. Only those that the visitor chose are sent.
  // When a component's code fails to load, Dash also takes back values that were set, which is no edit either.
  function onSlide(triggers) {
    for (const { prop_id: id, value } of triggers) {
      const key = id.match(/"slider":"(\w+)"/)?.[1];
      if (!sliders[key] || typeof value !== "number" || value === sliders[key].value) continue;
      sliders[key] = { ...sliders[key], value };
      const isTakenBack = ordc.rescue.isRescuing() && !controlOf(key).querySelector("[role=slider]:focus");
      if (!isTakenBack) ordc.slide(key, Number(value.toPrecision(12)), sliding);
    }
  }

  function sendFile(field) {
    const [file] = field.files;
    if (!file) return;
    if (file.size > MAX_FILE_BYTES) {
      field.value = "";
      return say([`${file.name} is larger than the ${MAX_FILE_BYTES / 1e6} MB that can be read here.`], "error");
    }
    const reader = new FileReader();
    reader.onload = () => {
      const data = reader.result.includes(",") ? reader.result.split(",").pop() : "";
      ordc.act(field.dataset.action, { arg: field.dataset.arg, value: file.name, data }, field);
      field.value = "";
    };
    reader.onerror = () => say([`${file.name} could not be read.`], "error");
    reader.readAsDataURL(file);
  }

  document.addEventListener("input", ({ target: field }) => {
    if (!field.matches("[data-control], [data-action]") || !isText(field)) return;
    field.dataset.typing = "true";
    if (!field.dataset.control) return;
    if (typing?.field === field) clearTimeout(typing.timer);
    else flushTyping();
    typing = { field, timer: setTimeout(flushTyping, TYPING_PAUSE_MS) };
  });

  document.addEventListener("change", ({ target: field }) => {
    const { control, action, arg } = field.dataset;
    const value = field.type === "checkbox" ? String(field.checked) : field.value;
    delete field.dataset.typing;
    if (typing?.field === field) flushTyping();
    else if (control && isText(field) && ordc.isHeavy() && typingSession.sentText === value) {
      // Leaving a box only tidies its text, which is no reason to start heavy work again.
      if (lastAnswer && !field.ariaInvalid) fillControl(control, lastAnswer.controls[control], null);
    } else if (control) ordc.set({ [control]: asMeant(field, value) }, isText(field) && typingSession);
    else if (action && field.type === "file") sendFile(field);
    else if (action) ordc.act(action, { arg, value }, field);
    typingSession = {};
  });

  document.addEventListener("focusout", ({ target: field }) => delete field.dataset?.typing);
  addEventListener("pagehide", () => delete document.activeElement?.dataset.typing); // Back may bring other values

  document.addEventListener("keydown", (event) => {
    const field = event.target;
    if (event.key === "Escape" && field.dataset.control && field.ariaInvalid) {
      delete field.dataset.typing;
      ordc.discardRefused(field.dataset.control);
    }
    if (event.key === "Enter" && event.repeat && actsOnce(field)) event.preventDefault();
    // While text is being typed, Ctrl+Z is the browser's own.
    const isTyping = field.dataset.typing || (isText(field) && !field.matches("[data-control], [data-action]"));
    const undoable = !isTyping && byId("history");
    if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z" && undoable) {
      event.preventDefault();
      if (event.shiftKey) ordc.redo();
      else ordc.undo();
    }
  });

  // Actions that need no server, as do those in ordc.tools.
  const browserActions = {
    undo: () => ordc.undo(),
    redo: () => ordc.redo(),
    dismiss: () => say([]),
    help: (button) => {
      const help = byId(button.getAttribute("aria-controls"));
      help.hidden = !help.hidden;
      button.ariaExpanded = String(!help.hidden);
    },
    again: () => {
      const job = tryAgain;
      say([]);
      job?.();
    },
  };

  const actsOnce = (target) => Boolean(target.closest?.("button, a[data-action]") && !target.closest("#history"));

  // A double click on a button is one press. Its second click is dropped wherever it lands, since the first may
  // have put another button under the pointer.
  addEventListener("click", (event) => {
    if (event.detail <= 1) isClickDone = actsOnce(event.target);
    else if (isClickDone) {
      event.preventDefault();
      event.stopImmediatePropagation();
    }
  }, true);

  // Runs the action of a button or a link. One with `data-before="<key>"` is sent the link from before that key was set.
  function act(element) {
    const { action, arg, before } = element.dataset;
    ordc.act(action, { arg, value: before && ordc.linkBefore(before) }, element);
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-page]:not([target]), a[data-action]");
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      if (link.dataset.action) act(link);
      else ordc.leave(link.dataset.page);
    }
    const button = event.target.closest("button");
    if (!button) return;
    const menu = button.closest("#presets details");
    if (menu) {
      menu.open = false; // it would cover the chart that the preset draws
      menu.querySelector("summary").focus();
    }
    const { set, action } = button.dataset;
    const handler = browserActions[action] ?? ordc.tools[action];
    if (set) ordc.set(JSON.parse(set));
    else if (handler) handler(button);
    else if (action) act(button);
  });

  function start() {
    document.title = `${byId("content").dataset.title} · ORDC Explorer`;
    // Dash gives a slider's thumb no accessible name, and draws it some time after the page.
    const labelSliders = () => {
      for (const thumb of all("[data-slider] [role=slider]")) thumb.ariaLabel = thumb.closest("[data-slider]").dataset.slider;
      if (all("[data-slider]").length === all("[data-slider] [role=slider]").length) watcher.disconnect();
    };
    const watcher = new MutationObserver(labelSliders);
    watcher.observe(byId("content"), { childList: true, subtree: true });
    labelSliders();
    ordc.charts.start();
    const header = byId("history")?.closest("header");
    const follow = (entries) => header.classList.toggle("scrolled", !entries.at(-1).isIntersecting);
    if (header) new IntersectionObserver(follow, { rootMargin: "-24px 0px 0px" }).observe(header);
    if (location.hash) ordc.idle().then(() => setTimeout(() => byId(location.hash.slice(1))?.scrollIntoView(), 50));
  }

  ordc.view = { start, show, showHistory, restoreLastAnswer, resetRefusedCells, say, onSlide, flushTyping };
})();
