// The browser's side of a redraw; callbacks/framework/exchange.py is the server's.
//
// This file holds the page's state: the link (the query string with every setting), the undo history, and
// whatever the visitor did that is not yet sent. A request waits for the answer before it, and edits made
// meanwhile are merged into it. Only the requests of a drag overlap: each sets the same key, so the newest
// answer makes all older ones needless.
//
// Terms used in all the ordc*.js files:
//   edit            new text for a key, such as { voll: "9000" }
//   action          a named operation of the page's Python code, run by a button or an editor's cell
//   answer          the server's response to a redraw
//   gesture         an object that identifies one drag on a chart. Each of its actions applies to the link from
//                   before the drag, so these overlap as a slider's edits do.
//   deferred        a slow chart that an answer only names. It is dimmed, and asked for once the visitor is idle.
//   heavy           a redraw that the server only works out, apart from others, when asked a second time. It shows
//                   its progress, can be cancelled, and is never sent again unless the visitor says so.
//   kept            the part of the link that is private or too long for the address bar. The tab's
//                   sessionStorage holds it, and the address names it by a digest: `kept=<digest>`.
//   typing session  an object that identifies the typing in one text box, up to Enter or leaving the box
(() => {
  const ordc = (window.ordc ??= {});
  const KEPT_ITEM = "ordc-kept"; // in sessionStorage: [digest, kept] pairs, newest first
  const MESSAGE_ITEM = "ordc-message"; // in sessionStorage: a message for the next page
  const MAX_KEPT_VERSIONS = 8;
  const MAX_UNDO_STEPS = 100;
  const TIMEOUT_MS = 10000; // of a light request; doubles with each failure in a row
  const FILE_TIMEOUT_MS = 120000; // of one that carries a file
  const MAX_OVERLAP = 6; // the connections that a browser opens to one host
  const MIN_OVERLAP_GAP_MS = 50; // a browser draws no faster
  const MAX_RELOADS_FOR_REQUEST = 2; // if the server still rejects it, no deploy is the cause
  const ADDRESS_INTERVAL_MS = 350; // browsers limit how often the address may change
  const PAUSE_MS = 300; // without input, before slow work starts

  const state = {
    seq: 0, // the number of the latest request
    address: location.search.slice(1), // the link as the address bar shows it
    kept: "",
    suggestion: null, // the market and reserve level that the latest answer suggests for its scenario
    edits: {}, // not yet sent
    sessions: new Map(), // by key: the typing session of each unsent edit that came from a text box
    lastSession: null, // that of the latest request, if it had only one typed edit
    retry: {}, // by key: text that the server refused and that is still in its box
    actions: [], // not yet sent, each with the element that asked for it
    needsRedraw: false, // even with no edit or action, as after a resize
    deferred: [], // the slots of the deferred charts that are out of date and not yet asked for
    dragged: null, // the key of the latest edit, if a slider made it
    inFlight: [], // the requests that await an answer, oldest first: each one's edits, sessions, action and element
    roundTripMs: 0, // of the latest light request
    failures: 0, // in a row
    nextPause: null, // while requests fail: gives the time until the next retry
    isHeavy: false, // whether the latest redraw was, or its deferred charts
    shown: null, // the link and undo history of the latest answer
    hasResult: false, // whether any answer had more than the controls
    undoStack: [],
    redoStack: [],
    lastUndoStep: null, // names what made the latest undo step, so that more of the same joins it
  };
  const idleCallbacks = [];
  let onHeavy = null;
  let sendTimer, addressTimer, deferredTimer;
  let addressWrittenAt = 0;

  // The site's path prefix, such as "/" or "/ordc/".
  ordc.root = () => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
  ordc.page = () => document.getElementById("content").dataset.path;
  // Whether the address leaves part of the link out.
  ordc.isPartial = () => Boolean(state.kept);
  // The whole link, with the kept part in place of its digest.
  ordc.link = () => (state.kept ? state.address.replace(/kept=\w+$/, () => state.kept) : state.address);
  // Whether a key has an edit that is not yet answered.
  ordc.isPending = (key) => key in state.edits || state.inFlight.some(({ edits }) => key in edits);
  ordc.isHeavy = () => state.isHeavy;

  // "event=<name>" if the navigation opens this page on a real event and the visitor has chosen no history yet.
  // Dates and zooms count as a choice, since they belong to the history for which they were set.
  function firstEvent(path) {
    const name = document.querySelector(`nav a[data-page="${path}"]`)?.dataset.event;
    const hasChosen = /(^|&)(event=|upload=|from_date=|to_date=|zoom\.backcast-)/.test(ordc.link());
    return name && !hasChosen ? `event=${encodeURIComponent(name)}` : "";
  }

  // A page that looks at one market opens on a suggested market and reserve level, unless the visitor has chosen
  // them; see ordc/views/suggestion.py. The key `suggested` lists those that are no choice, and links to the other
  // pages drop them. Returns the parts to add to the link to `path`, whose own keys are `named`, and the keys to drop.
  function suggestedKeys(path, named) {
    const current = new URLSearchParams(state.address);
    const listed = current.get("suggested")?.split(",") ?? [];
    const keys = ["market", "at_mw"].filter((key) => listed.includes(key) && !named.has(key));
    const atFirst = document.querySelector(`nav a[data-page="${path}"]`)?.dataset.suggestion;
    const isEmbed = [path, document.getElementById("content")?.dataset.path].some((page) => page?.startsWith("embed"));
    if (!atFirst && !isEmbed) return { added: [], dropped: ["suggested", ...keys] };
    const isOpen = (key) => !named.has(key) && !current.has(key);
    const suggestion = atFirst && isOpen("market") ? (state.suggestion ?? JSON.parse(atFirst)) : {};
    const filled = Object.keys(suggestion).filter(isOpen);
    const added = filled.map((key) => `${key}=${encodeURIComponent(suggestion[key])}`);
    if (keys.length || filled.length) added.push(`suggested=${[...new Set([...keys, ...filled])]}`);
    return { added, dropped: ["suggested"] };
  }

  // The address of a page, such as "explain?market=pjm", with the current link's other keys added.
  ordc.href = (target) => {
    const [, path, targetQuery, hash] = target.match(/^([^?#]*)\??([^#]*)(.*)$/);
    const named = new URLSearchParams(targetQuery);
    const { added, dropped } = suggestedKeys(path, named);
    const isCarried = (key) => !named.has(key) && !dropped.includes(key);
    const carried = state.address.split("&").filter((part) => isCarried(part.split("=")[0]));
    const query = [targetQuery || firstEvent(path), ...added, ...carried].filter(Boolean).join("&");
    return ordc.root() + path + (query && `?${query}`) + hash;
  };

  // Sends edits, given as { key: text }. `session` is their typing session, if they come from a text box.
  ordc.set = (edits, session = null, dragged = null) => {
    state.dragged = dragged;
    for (const [key, text] of Object.entries(edits)) {
      state.edits[key] = String(text);
      delete state.retry[key];
      if (session) state.sessions.set(key, session);
      else state.sessions.delete(key);
    }
    sendNext();
  };

  // Sends a slider's new value.
  ordc.slide = (key, value) => ordc.set({ [key]: value }, null, key);

  // Runs one of the page's actions. `details` may have `arg`, `value` and `data`, as in the server's `Event`.
  ordc.act = (name, details = {}, element = null) => {
    state.retry = {};
    state.actions.push({ action: { name, ...details }, element });
    sendNext();
  };

  // Runs an action for the latest position of a drag. A gesture is one undo step, and gestures in a row with
  // the same `undoStep` share one.
  ordc.drag = (gesture, name, details) => {
    ordc.view.flushTyping();
    state.retry = {};
    if (state.actions.at(-1)?.gesture === gesture) state.actions.pop();
    state.actions.push({ action: { name, ...details }, gesture });
    sendNext();
  };

  // Redraws the page with no change to the link.
  ordc.refresh = () => {
    state.needsRedraw = true;
    sendNext();
  };

  // Drops a key's refused text, so that its box shows the value in use again.
  ordc.discardRefused = (key) => {
    delete state.retry[key];
    ordc.refresh();
  };

  ordc.undo = () => stepThroughHistory(true);
  ordc.redo = () => stepThroughHistory(false);

  // Resolves once everything that the visitor did is on the page and in the address.
  ordc.idle = () => {
    ordc.view.flushTyping();
    sendDeferred();
    return new Promise((resolve) => (isBusy() ? idleCallbacks.push(resolve) : resolve())).then(writeAddress);
  };

  // Opens another page with the current link. Edits that wait on heavy work or a lost server go in its address.
  ordc.leave = async (target) => {
    ordc.view.flushTyping();
    const isStuck = state.failures > 0 || state.inFlight[0]?.heavy;
    if (!isStuck) await Promise.race([ordc.idle(), new Promise((resolve) => (onHeavy = resolve))]);
    const [, path, query, hash] = target.match(/^([^?#]*)\??([^#]*)(.*)$/);
    const edits = Object.entries(unanswered().edits).filter(([key]) => !new URLSearchParams(query).has(key));
    const wholeQuery = [query, `${new URLSearchParams(edits)}`].filter(Boolean).join("&");
    location.href = ordc.href(`${path}?${wholeQuery}${hash}`);
  };

  function unanswered() {
    const edits = Object.assign({}, ...state.inFlight.map((sent) => sent.edits), state.edits);
    const actions = [...state.inFlight, ...state.actions].filter(({ action }) => action);
    return { edits, actions: actions.map(({ action }) => ({ action })) };
  }

  // What layouts/components/rescue.js carries over a reload, for `start`.
  function saveVisit() {
    ordc.view?.flushTyping();
    writeAddress();
    return { ...linkAndHistory(), ...unanswered() };
  }

  function linkAndHistory({ address, kept, undoStack, redoStack } = state) {
    return { address, kept, undoStack: [...undoStack], redoStack: [...redoStack] };
  }

  // Restores what the tab kept, and asks for the first redraw. Called once the layout is on the page.
  ordc.start = () => {
    const digest = state.address.match(/(?:^|&)kept=(\w+)$/)?.[1];
    state.kept = (digest && Object.fromEntries(keptVersions())[digest]) || "";
    Object.assign(state, history.state?.visit);
    ordc.saveVisit = saveVisit;
    if (history.state?.visit) ordc.rescue.remember({ visit: null });
    ordc.view.start();
    ordc.refresh();
    const message = tryStorage((storage) => storage.getItem(MESSAGE_ITEM));
    if (message) ordc.view.say([message]);
    tryStorage((storage) => storage.removeItem(MESSAGE_ITEM));
  };

  const isChange = ({ edits, action }) => Boolean(action) || Object.keys(edits).length > 0;
  const hasUnsentChange = () => state.actions.length > 0 || isChange(state);
  const hasUnsent = () => state.needsRedraw || hasUnsentChange();
  const isBusy = () => state.inFlight.length > 0 || hasUnsent();
  const isSliderHeld = () => Boolean(document.querySelector("[data-slider]:active, [data-dragging]"));

  async function stepThroughHistory(backwards) {
    const [running] = state.inFlight;
    if (backwards && running?.heavy && isChange(running)) return cancel(running);
    await ordc.idle();
    const [from, to] = backwards ? [state.undoStack, state.redoStack] : [state.redoStack, state.undoStack];
    if (!from.length) return;
    to.push({ address: state.address, kept: state.kept });
    Object.assign(state, from.pop(), { retry: {}, lastUndoStep: null, lastSession: null });
    ordc.view.resetRefusedCells();
    ordc.refresh();
  }

  // Sends all unsent edits and the first unsent action, unless they must wait for a request in flight.
  function sendNext() {
    if (!hasUnsent()) return;
    // A change replaces a heavy redraw, unless that has an action, which must apply first.
    const [running] = state.inFlight;
    if (running?.heavy && !running.action && hasUnsentChange()) takeBack(running);
    clearTimeout(sendTimer);
    const isOneEdit = Object.keys(state.edits).length === 1 && !state.actions.length && !Object.keys(state.retry).length;
    // Edits go before a gesture, whose later actions would otherwise drop them.
    const next = state.actions[0]?.gesture && isChange(state) ? null : state.actions[0];
    const dragged = next?.gesture ?? (isOneEdit && state.dragged in state.edits ? state.dragged : null);
    const latest = state.inFlight.at(-1);
    if (latest) {
      if (!dragged || dragged !== latest.dragged || state.inFlight.length >= MAX_OVERLAP) return;
      // Evenly spaced requests give evenly spaced charts.
      const wait = latest.at + Math.max(MIN_OVERLAP_GAP_MS, state.roundTripMs / MAX_OVERLAP) - performance.now();
      if (wait > 0) return void (sendTimer = setTimeout(sendNext, wait));
    }
    const sent = { edits: state.edits, sessions: state.sessions, dragged, ...(next && state.actions.shift()) };
    Object.assign(state, { edits: {}, sessions: new Map(), needsRedraw: false });
    if (!state.failures) document.body.dataset.state = "busy";
    send(sent);
  }

  // Asks for the deferred charts, unless there is other work. The rest of the page stays "ready".
  function sendDeferred() {
    if (!isBusy() && state.deferred.length) send({ edits: {}, sessions: new Map(), slots: state.deferred.splice(0) });
  }

  // A slider that is held still is in the middle of a drag, so the wait goes on.
  function sendDeferredAfterPause() {
    clearTimeout(deferredTimer);
    const next = () => (isSliderHeld() ? sendDeferredAfterPause() : sendDeferred());
    if (state.deferred.length) deferredTimer = setTimeout(next, PAUSE_MS);
  }

  async function send(sent) {
    sent.request = {
      seq: ++state.seq,
      page: ordc.page(),
      link: linkToEdit(sent),
      retry: state.retry,
      edits: sent.edits,
      action: sent.action,
      deferred: Boolean(sent.slots),
      controls_only: sent.controlsOnly,
      ...ordc.charts.sizesAndTables(sent.slots),
    };
    Object.assign(sent, { at: performance.now(), controller: new AbortController() });
    state.inFlight.push(sent);
    const limit = sent.action?.data ? FILE_TIMEOUT_MS : TIMEOUT_MS * 2 ** Math.min(state.failures, 2);
    const timer = setTimeout(() => sent.controller.abort(), limit);
    const { status, answer } = await ordc.server.redraw(sent.request, sent.controller.signal);
    clearTimeout(timer);
    if (!state.inFlight.includes(sent)) return; // a newer answer came first
    if (answer) state.roundTripMs = performance.now() - sent.at;
    if (answer?.controls && !answer.heavy) return onAnswer(answer, sent);
    if (sent !== state.inFlight.at(-1)) {
      state.inFlight.splice(state.inFlight.indexOf(sent), 1); // a newer request has the same key
      return sendNext();
    }
    state.inFlight = [sent];
    const isNotUnderstood = [200, 400, 404, 405, 410].includes(status) && answer?.seq !== sent.request.seq;
    if (answer?.heavy) sendHeavy(sent);
    else if (isNotUnderstood && ordc.rescue.reloads() < MAX_RELOADS_FOR_REQUEST) ordc.rescue.reload();
    else if (status === 413) fail(sent, "That is more than the server accepts in one request, so it was not used.");
    else if (answer || isNotUnderstood) fail(sent, answer?.failure ?? "The server did not understand that, so it was not used.");
    else retryLater(sent);
  }

  async function sendHeavy(sent) {
    if (state.failures) ordc.view.say([]);
    Object.assign(state, { failures: 0, nextPause: null, isHeavy: true });
    sent.heavy = true;
    onHeavy?.();
    sendNext();
    // It waits for the end of a drag, and of the page's loading, whose failure would start it all over.
    const isWanted = () => state.inFlight.includes(sent);
    if (sent.dragged) {
      do await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      while (isWanted() && isSliderHeld());
    }
    await ordc.rescue.loaded;
    if (!isWanted()) return;
    if (!sent.slots) {
      // A resize since the first asking is served by this request, or the same work would be sent again after it.
      Object.assign(sent.request, ordc.charts.sizesAndTables());
      state.needsRedraw = false;
    }
    const post = (headers) => ordc.server.redraw({ ...sent.request, heavy: true }, sent.controller.signal, headers);
    const { answer, reason } = await ordc.server.withProgress("Working…", sent.controller, () => cancel(sent), post);
    if (!isWanted()) return;
    if (answer?.controls) onAnswer(answer, sent);
    else fail(sent, answer?.failure || reason || "The server did not answer, so that was not worked out.");
  }

  // The link to which a request's edits apply. Text is sent at each pause in typing, so every edit of one
  // typing session applies to the link from before that session. If "9000x" is refused, the value from
  // before the typing then holds, and not a half-typed "9".
  function linkToEdit({ edits, sessions, action, gesture }) {
    if (gesture) {
      state.lastSession = null;
      return (gesture.linkBefore ??= ordc.link());
    }
    const keys = Object.keys(edits);
    if (!keys.length && !action) return ordc.link();
    const isOnlyChange = keys.length === 1 && !action && !Object.keys(state.retry).length;
    const session = isOnlyChange ? sessions.get(keys[0]) : null;
    if (session && session !== state.lastSession) session.linkBefore = ordc.link();
    state.lastSession = session;
    return session ? session.linkBefore : ordc.link();
  }

  // Ends a request. Its action goes back to the front of the queue, and its edits are queued again unless the
  // same key has a newer one.
  function takeBack({ edits, sessions, action, element, gesture, controller }) {
    controller.abort();
    for (const [key, session] of sessions) if (!(key in state.edits)) state.sessions.set(key, session);
    Object.assign(state, { edits: { ...edits, ...state.edits }, inFlight: [], needsRedraw: true });
    if (action) state.actions.unshift({ action, element, gesture });
  }

  // A light request got no answer. The server may be restarting, perhaps with a new version of the site.
  function retryLater(sent) {
    takeBack(sent);
    state.failures++;
    document.body.dataset.state = "offline";
    const retry = async () => ((await ordc.rescue.isOutdated()) ? ordc.rescue.reload() : sendNext());
    const sayReconnecting = () =>
      ordc.view.say(["Reconnecting… The server did not answer, so the page may not match the controls."], "error");
    const pause = (state.nextPause ??= ordc.rescue.backOff())();
    clearTimeout(sendTimer);
    if (pause) {
      sendTimer = setTimeout(retry, pause);
      return sayReconnecting();
    }
    state.nextPause = null;
    ordc.view.say(["The server cannot be reached. Your changes are kept in this tab."], "error", () => {
      sayReconnecting();
      retry();
    });
  }

  // Cancel also drops whatever waits behind the request, since that would be as heavy.
  function cancel(sent) {
    if (!state.inFlight.includes(sent)) return;
    sent.controller.abort();
    Object.assign(state, { edits: {}, sessions: new Map(), actions: [], needsRedraw: false });
    fail(sent, state.hasResult ? "Cancelled. The last result is kept." : "Cancelled.", "lasting");
  }

  // The request will have no result. The link and the controls go back to the last one. If there is none, as
  // when a link has just been opened, the controls alone are asked for, so that the visitor can change it.
  function fail(sent, message, kind = "error") {
    const attempted = linkAndHistory();
    Object.assign(state, { inFlight: [], failures: 0, nextPause: null, lastSession: null });
    if (sent.heavy) state.needsRedraw = false;
    if (state.shown) Object.assign(state, linkAndHistory(state.shown));
    const addressKept = state.address;
    ordc.view.say([message], kind, () => {
      if (state.address === addressKept) Object.assign(state, attempted); // it differs after Undo or Redo
      if (sent.slots && !isBusy()) return send({ edits: {}, sessions: new Map(), slots: sent.slots });
      Object.assign(state.edits, sent.edits);
      if (sent.action) state.actions.push({ action: sent.action, element: sent.element });
      ordc.refresh();
    });
    ordc.view.restoreLastAnswer();
    if (!state.hasResult && !sent.controlsOnly) send({ edits: sent.edits, sessions: sent.sessions, controlsOnly: true });
    else goOn();
  }

  function onAnswer(answer, sent) {
    // A plain redraw, as after a resize, leaves the message on the screen.
    const replacesMessage = state.failures > 0 || (isChange(sent) && !sent.controlsOnly);
    const before = { ...linkAndHistory(), inFlight: state.inFlight };
    Object.assign(state, { inFlight: state.inFlight.slice(state.inFlight.indexOf(sent) + 1), failures: 0, nextPause: null });
    try {
      adoptLink(answer, sent);
      state.deferred = [...(answer.deferred ?? [])];
      const { refusedInBox, errors } = sortRefusals(answer, sent);
      if (errors.length) ordc.view.say(errors, "error");
      else if (replacesMessage) ordc.view.say(answer.message ? [answer.message] : []);
      const history = { undo: state.undoStack.length > 0, redo: state.redoStack.length > 0 };
      ordc.view.show(answer, { refusedInBox, element: sent.element, history });
    } catch (error) {
      // The answer does not fit this page, so it comes from another version of the site.
      Object.assign(state, before);
      ordc.rescue.reload();
      throw error;
    }
    state.shown = linkAndHistory();
    if (!sent.controlsOnly) state.hasResult = true;
    if (!sent.controlsOnly && !sent.slots) state.isHeavy = Boolean(sent.heavy);
    ordc.rescue.succeeded();
    if (typeof answer.open === "string") goToPage(answer);
    else goOn();
  }

  // Sends what has waited, or else tells those who wait for the page to be idle.
  function goOn() {
    sendNext();
    if (isBusy()) return;
    document.body.dataset.state = "ready";
    if (idleCallbacks.length) sendDeferred();
    else sendDeferredAfterPause();
    if (!isBusy()) for (const resolve of idleCallbacks.splice(0)) resolve();
  }

  // Refused text stays in its box with the reason beside it, and is sent again with later requests. Any other
  // refused control, such as a slider, jumps back, so its reason joins the errors in the pop-up.
  function sortRefusals(answer, sent) {
    const texts = { ...state.retry, ...sent.edits };
    const wasTyped = (key) => (key in sent.edits ? sent.sessions.has(key) : key in state.retry);
    const keys = Object.keys(answer.refused);
    const refusedInBox = keys.filter((key) => wasTyped(key) && !(key in state.edits));
    const otherReasons = keys.filter((key) => !wasTyped(key)).map((key) => answer.refused[key]);
    state.retry = Object.fromEntries(refusedInBox.map((key) => [key, texts[key]]));
    return { refusedInBox, errors: [...new Set([...answer.errors, ...otherReasons])] };
  }

  // Opens the page that an action asked for, which then shows the action's message.
  function goToPage({ open: target, message }) {
    document.body.dataset.state = "ready"; // Back may bring this page up again exactly as it is left
    writeAddress();
    tryStorage((storage) => storage.setItem(MESSAGE_ITEM, message));
    location.href = ordc.href(target);
  }

  // Makes the answer's link the current one, and records an undo step. Successive edits of the same keys, such
  // as one drag, are one step; a zoom is none.
  function adoptLink({ address, kept, suggestion }, sent) {
    const { gesture } = sent;
    if (gesture) {
      gesture.undoStep ??= `gesture ${sent.request.seq}`;
      gesture.before ??= { ...linkAndHistory(), lastUndoStep: state.lastUndoStep };
    }
    const step = gesture?.undoStep ?? (sent.action ? `action ${sent.request.seq}` : Object.keys(sent.edits).join());
    if (step && address !== state.address && !step.startsWith("zoom.")) {
      if (step !== state.lastUndoStep) state.undoStack.push({ address: state.address, kept: state.kept });
      Object.assign(state, { undoStack: state.undoStack.slice(-MAX_UNDO_STEPS), redoStack: [], lastUndoStep: step });
    }
    // A drag that is cancelled, or back at its start, leaves the history as it was.
    if (address === gesture?.before.address) Object.assign(state, linkAndHistory(gesture.before), { lastUndoStep: gesture.before.lastUndoStep });
    if (kept && kept !== state.kept) storeKept(address.match(/kept=(\w+)$/)[1], kept);
    Object.assign(state, { address, kept, suggestion });
    clearTimeout(addressTimer);
    addressTimer = setTimeout(writeAddress, Math.max(0, addressWrittenAt + ADDRESS_INTERVAL_MS - performance.now()));
  }

  function writeAddress() {
    const search = state.address && `?${state.address}`;
    if (search === location.search) return;
    addressWrittenAt = performance.now();
    history.replaceState(history.state, "", location.pathname + search + location.hash);
  }

  // After a jump to an anchor on this page, Back can restore an older address without loading it.
  addEventListener("popstate", () => {
    if (location.search.slice(1) !== state.address && document.body.dataset.state === "ready") location.reload();
  });

  // Calls `use` with sessionStorage. Returns false if that is full or, as in some iframes, forbidden.
  function tryStorage(use) {
    try {
      return use(sessionStorage);
    } catch {
      return false;
    }
  }

  const keptVersions = () => tryStorage((storage) => JSON.parse(storage.getItem(KEPT_ITEM))) || [];

  // Earlier versions are stored too, so that Back works. The oldest are dropped until the rest fit.
  function storeKept(digest, kept) {
    const earlier = keptVersions().filter(([other]) => other !== digest);
    const versions = [[digest, kept], ...earlier].slice(0, MAX_KEPT_VERSIONS);
    for (; versions.length; versions.pop()) {
      const json = JSON.stringify(versions);
      if (tryStorage((storage) => storage.setItem(KEPT_ITEM, json)) !== false) return;
    }
    setTimeout(() => ordc.view.say(["This browser cannot keep your data over a reload. Save it as a file."]));
  }

  // The clientside callbacks that callbacks/framework/wiring.py registers.
  (window.dash_clientside ??= {}).ordc = {
    path: () => decodeURI(location.pathname).replace(new RegExp(`^${ordc.root()}?`), ""),
    onSlide: () => ordc.view.onSlide(dash_clientside.callback_context.triggered),
  };
})();
