// The browser's side of a redraw; callbacks/framework/exchange.py is the server's.
//
// This file holds the page's state: the link (the query string with every setting), the undo history, and a queue
// of whatever the visitor did that is not yet sent. A request waits for the answer before it, and edits made
// meanwhile are merged into one. Only the requests of a drag overlap: each sets the same key, so the newest
// answer makes all older ones needless. ordc-history.js stores that state for the tab's next page.
//
// Terms used in all the ordc*.js files:
//   edit            new text for a key, such as { voll: "9000" }
//   action          a named operation of the page's Python code, run by a button or an editor's cell
//   change          what one request asks for: edits, then perhaps an action
//   undoStep        any value that marks a change. Changes in a row with the same mark are one step for Undo.
//   answer          the server's response to a redraw
//   gesture         an object that identifies one drag on a chart. Each of its actions applies to the link from
//                   before the drag, so these overlap as a slider's edits do.
//   deferred        a slow chart that an answer only names. It is dimmed, and asked for once the visitor is idle.
//   heavy           a redraw that the server only works out, apart from others, when asked a second time. It shows
//                   its progress, can be cancelled, and is never sent again unless the visitor says so.
//   kept            the part of the link that is private or too long for the address bar. The tab's
//                   sessionStorage holds it, and the address names it by a digest: `kept=<digest>`.
//   typing session  an object that identifies the typing of one value in a text box
(() => {
  const ordc = (window.ordc ??= {});
  const TIMEOUT_MS = 10000; // of a light request; doubles with each failure in a row
  const FILE_TIMEOUT_MS = 120000; // of one that carries a file
  const MAX_OVERLAP = 6; // the connections that a browser opens to one host
  const MIN_OVERLAP_GAP_MS = 50; // a browser draws no faster
  const MAX_RELOADS_FOR_REQUEST = 2; // if the server still rejects it, no deploy is the cause
  const ADDRESS_INTERVAL_MS = 350; // browsers limit how often the address may change
  const PAUSE_MS = 300; // without input, before slow work starts
  const SAVE_PAUSE_MS = 1000; // without an answer, before the state is stored in case the tab crashes

  const state = {
    seq: 0, // the number of the latest request
    address: location.search.slice(1), // the link as the address bar shows it
    kept: "",
    suggestion: null, // the market and reserve level that the latest answer suggests for its scenario
    history: ordc.history.EMPTY,
    visit: null, // names the pages reached from one link by the site's own links
    moves: 0, // how often the visitor has changed the link in this visit
    queue: [], // the changes not yet sent, oldest first; see `newChange`
    lastSession: null, // that of the latest request, if it had only one typed edit
    retry: {}, // by key: text that the server refused and that is still in its box
    needsRedraw: false, // even with no edit or action, as after a resize
    deferred: [], // the slots of the deferred charts that are out of date and not yet asked for
    inFlight: [], // the changes that await an answer, oldest first
    roundTripMs: 0, // of the latest light request
    failures: 0, // in a row
    retries: null, // while requests fail: when to try next; see `backOff` in rescue.js
    isHeavy: false, // whether the latest redraw was, or its deferred charts
    shown: null, // the link and undo history of the latest answer
    hasResult: false, // whether any answer had more than the controls
    farewell: "", // a message for the next page
  };
  const idleCallbacks = [];
  let onHeavy = null;
  let sendTimer, addressTimer, deferredTimer, saveTimer;
  let addressWrittenAt = 0;

  // The site's path prefix, such as "/" or "/ordc/".
  ordc.root = () => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
  ordc.page = () => document.getElementById("content").dataset.path;
  // Whether the address leaves part of the link out.
  ordc.isPartial = () => Boolean(state.kept);
  // The whole link, with the kept part in place of its digest.
  ordc.link = ({ address, kept } = state) => (kept ? address.replace(/kept=\w+$/, () => kept) : address);
  // Whether a key has an edit that is not yet answered.
  ordc.isPending = (key) => hasEdit(state.queue, key) || hasEdit(state.inFlight, key);
  ordc.isHeavy = () => state.isHeavy;

  // The address of a page, such as "explain?market=pjm", with the current link's other keys added.
  ordc.href = (target) => {
    const [, path, targetQuery, hash] = target.match(/^([^?#]*)\??([^#]*)(.*)$/);
    const query = ordc.links.carriedTo(path, targetQuery, state);
    return ordc.root() + path + (query && `?${query}`) + hash;
  };

  // `sessions` has, by key, the typing session of each edit from a text box. A change may also have an `action`, the
  // `element` that ran it, its `gesture`, its `undoStep`, and the key of the slider that is being `dragged`.
  const newChange = (parts) => ({ edits: {}, sessions: new Map(), ...parts });
  const hasEdit = (changes, key) => changes.some(({ edits }) => key in edits);

  // Edits join the last change in the queue, unless that has an action: they must apply after it.
  function queueEdits(edits, { session, undoStep, dragged }) {
    if (!state.queue.length || state.queue.at(-1).action) state.queue.push(newChange());
    const change = Object.assign(state.queue.at(-1), { undoStep, dragged });
    for (const [key, text] of Object.entries(edits)) {
      change.edits[key] = String(text);
      delete state.retry[key];
      if (session) change.sessions.set(key, session);
      else change.sessions.delete(key);
    }
    sendNext();
  }

  // Sends edits, given as { key: text }. `session` is their typing session, if they come from a text box.
  ordc.set = (edits, session = null) => queueEdits(edits, { session, undoStep: session });

  // Sends a slider's new value. `undoStep` is the same throughout one drag, or one run of arrow keys.
  ordc.slide = (key, value, undoStep) => queueEdits({ [key]: value }, { undoStep, dragged: key });

  // Runs one of the page's actions. `details` may have `arg`, `value` and `data`, as in the server's `Event`.
  // Asking again for the action that is still awaited, as by an impatient second click, does nothing.
  ordc.act = (name, details = {}, element = null) => {
    const action = { name, page: ordc.page(), ...details };
    const awaited = [...state.inFlight, ...state.queue].at(-1)?.action;
    if (awaited && ["name", "arg", "value", "data"].every((part) => awaited[part] === action[part])) return;
    state.retry = {};
    state.queue.push(newChange({ action, element, undoStep: element?.dataset.undoStep }));
    sendNext();
  };

  // Runs an action for the latest position of a drag. A gesture is one undo step, and gestures in a row with
  // the same `undoStep` share one.
  ordc.drag = (gesture, name, details) => {
    ordc.view.flushTyping();
    state.retry = {};
    if (state.queue.at(-1)?.gesture === gesture) state.queue.pop();
    const action = { name, ...details, page: ordc.page() };
    state.queue.push(newChange({ action, gesture, undoStep: gesture.undoStep ?? gesture }));
    sendNext();
  };

  // The latest link in the history that lacks a key, after a "?"; or "" if all have it. A kept part that is the
  // current one is only named, since it may be too large to send twice.
  ordc.linkBefore = (key) => {
    const place = state.history.undoStack.findLast(({ address }) => !new URLSearchParams(address).has(key));
    return place ? `?${place.kept === state.kept ? place.address : ordc.link(place)}` : "";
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
    const waiting = Object.assign({}, ...unanswered().map(({ edits }) => edits));
    const edits = Object.entries(waiting).filter(([key]) => !new URLSearchParams(query).has(key));
    goTo(`${path}?${[query, `${new URLSearchParams(edits)}`].filter(Boolean).join("&")}${hash}`);
  };

  function goTo(target) {
    writeAddress();
    const address = new URL(ordc.href(target), location.href);
    const isJump = address.hash && address.pathname + address.search === location.pathname + location.search;
    if (!isJump) document.body.dataset.state = "leaving";
    location.href = address;
  }

  // The changes that have no answer yet, as plain data. Of a drag's overlapping requests only the newest counts.
  function unanswered() {
    const isOutdone = ({ gesture }, place, all) => gesture && gesture === all[place + 1]?.gesture;
    const changes = [...state.inFlight, ...state.queue].filter((...at) => isChange(at[0]) && !isOutdone(...at));
    return changes.map(({ edits, action }) => ({ edits, action }));
  }

  const pageName = () => document.getElementById("content").dataset.title;
  const isEmbedded = () => ordc.page().startsWith("embed");
  const currentPlace = () => ({ address: state.address, kept: state.kept, suggestion: state.suggestion, page: ordc.page() });
  const linkAndHistory = ({ address, kept, history } = state) => ({ address, kept, history });
  // A place's address as this page has it: each page adds and drops its own suggestions.
  const addressHere = (place) => ((place.page ?? ordc.page()) === ordc.page() ? place.address : ordc.links.carriedTo(ordc.page(), "", place));
  const settingsIn = (address) => `${[...new URLSearchParams(address)].sort()}`;

  // Makes a place the current one, and queues what was still unsent there.
  function moveTo(place) {
    Object.assign(state, { address: addressHere(place), kept: place.kept, queue: (place.queue ?? []).map(newChange) });
  }

  // Stores the link, the unsent changes and the history for the tab's next page. An embedded chart has no part in them.
  function save() {
    clearTimeout(saveTimer);
    if (!state.visit || isEmbedded()) return;
    const { history, visit, moves, farewell } = state;
    const isKept = ordc.history.save({ place: { ...currentPlace(), queue: unanswered() }, history, visit, moves, farewell });
    if (!isKept) ordc.view.say(["This browser cannot keep your data over a reload. Save it as a file."], "lasting");
  }

  // Takes up the tab's history, on a page that has just been loaded or that Back has brought up again.
  //
  // A reload, Back and Forward change the page but not the settings: they take the tab's latest link, if the visitor
  // has changed anything since this entry of the browser's history was written. Arriving at other settings, as by
  // a colleague's link, is a step that Undo takes back. Returns the message that the page before left.
  function resume() {
    const address = location.search.slice(1);
    const { tab, kept } = ordc.history.load(address);
    const entry = history.state?.entry;
    state.visit ??= `${Math.random()}`;
    if (address !== state.address || !state.kept) Object.assign(state, { address, kept });
    if (!tab || isEmbedded()) return "";
    const isSame = settingsIn(addressHere(tab.place)) === settingsIn(address);
    const isSameVisit = entry ? entry.visit === tab.visit : isSame || document.referrer.startsWith(`${location.origin}/`);
    Object.assign(state, { history: tab.history, moves: tab.moves, visit: isSameVisit ? tab.visit : (entry?.visit ?? state.visit) });
    state.queue = isSameVisit ? tab.place.queue.map(newChange) : [];
    if (isSameVisit && entry?.moves < tab.moves) moveTo(tab.place);
    else if (!isSame) {
      const left = { ...tab.place, queue: isSameVisit ? [] : tab.place.queue, madeOn: pageName() };
      const mark = "arrival"; // so that going straight back takes the step away again
      const isReturn = entry && tab.history.undoStack.at(-1)?.address === address;
      const before = { ...tab.history, lastUndoStep: isReturn ? mark : null };
      state.history = { ...ordc.history.withChange(before, left, address, mark), lastUndoStep: null };
    }
    return tab.farewell;
  }

  // Restores what the tab kept, and asks for the first redraw. Called once the layout is on the page.
  ordc.start = () => {
    const message = resume();
    // layouts/components/rescue.js carries the state over its own reloads in `history.state`, which needs no storage.
    const rescued = history.state?.visit;
    if (rescued) {
      moveTo({ queue: [{ edits: rescued.edits }, ...(rescued.actions ?? [])], ...rescued });
      state.history = { undoStack: rescued.undoStack, redoStack: rescued.redoStack, lastUndoStep: null };
      ordc.rescue.remember({ visit: null });
    }
    ordc.saveVisit = () => {
      ordc.view?.flushTyping(); // that script may be what failed to load
      writeAddress();
      const { undoStack, redoStack } = state.history;
      return { ...currentPlace(), queue: unanswered(), undoStack, redoStack };
    };
    ordc.view.start();
    ordc.refresh();
    if (message) ordc.view.say([message]);
  };

  function saveAll() {
    if (!state.visit) return; // the page has not started
    ordc.view?.flushTyping();
    save();
  }

  // A page that Back brings up from memory may resume before this one's `pagehide`. iOS has no `beforeunload`.
  for (const name of ["beforeunload", "pagehide"]) addEventListener(name, saveAll);
  // A phone may close a hidden tab with no further event.
  document.addEventListener("visibilitychange", () => document.hidden && saveAll());

  // Back has brought up this page as it was left, from the browser's memory.
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted || !state.visit) return;
    for (const sent of state.inFlight.reverse()) takeBack(sent);
    Object.assign(state, { farewell: "", lastSession: null, failures: 0, retries: null });
    resume();
    ordc.refresh();
  });

  // A jump to an anchor adds an entry to the browser's history, and Back then restores that entry's old address.
  addEventListener("popstate", () => state.visit && writeAddress());

  const isChange = ({ edits, action }) => Boolean(action) || Object.keys(edits).length > 0;
  const hasUnsent = () => state.needsRedraw || state.queue.length > 0;
  const isBusy = () => state.inFlight.length > 0 || hasUnsent();
  const isSliderHeld = () => Boolean(document.querySelector("[data-slider]:active, [data-dragging]"));

  async function stepThroughHistory(backwards) {
    ordc.view.flushTyping();
    const [running] = state.inFlight;
    if (backwards && running?.heavy && isChange(running)) return cancel(running);
    // A plain redraw need not be waited for: it may be heavy, or the server may be gone.
    if (unanswered().length) await ordc.idle();
    if (unanswered().length) return stepThroughHistory(backwards); // an earlier Undo has queued changes
    const { place, history } = ordc.history.step(state.history, currentPlace(), backwards) ?? {};
    if (!place) return;
    for (const sent of state.inFlight) sent.controller.abort();
    Object.assign(state, { history, moves: state.moves + 1, inFlight: [], retry: {}, lastSession: null });
    moveTo(place);
    // The change may not show on this page.
    const isFromElsewhere = place.madeOn && place.madeOn !== pageName();
    ordc.view.say(isFromElsewhere ? [`${backwards ? "Undid" : "Redid"} a change made on ${place.madeOn}.`] : []);
    ordc.view.resetRefusedCells();
    ordc.refresh();
  }

  // Sends the first change in the queue, or a plain redraw, unless that must wait for a request in flight.
  function sendNext() {
    if (!hasUnsent()) return;
    // A change replaces a heavy redraw, unless that has an action, which must apply first.
    const [running] = state.inFlight;
    if (running?.heavy && !running.action && state.queue.length) takeBack(running);
    clearTimeout(sendTimer);
    const next = state.queue[0] ?? newChange();
    const isOneEdit = Object.keys(next.edits).length === 1 && state.queue.length === 1 && !Object.keys(state.retry).length;
    const dragged = next.gesture ?? (isOneEdit ? next.dragged : null);
    const latest = state.inFlight.at(-1);
    if (latest) {
      if (!dragged || dragged !== latest.dragged || state.inFlight.length >= MAX_OVERLAP) return;
      // Evenly spaced requests give evenly spaced charts.
      const wait = latest.at + Math.max(MIN_OVERLAP_GAP_MS, state.roundTripMs / MAX_OVERLAP) - performance.now();
      if (wait > 0) return void (sendTimer = setTimeout(sendNext, wait));
    }
    state.queue.shift();
    state.needsRedraw = false;
    if (!state.failures) document.body.dataset.state = "busy";
    send({ ...next, dragged });
  }

  // Asks for the deferred charts, unless there is other work. The rest of the page stays "ready".
  function sendDeferred() {
    if (!isBusy() && state.deferred.length) send(newChange({ slots: state.deferred.splice(0) }));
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
    Object.assign(state, { failures: 0, retries: null, isHeavy: true });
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

  // Ends a request, and puts its change back at the front of the queue. Edits are merged into newer ones that wait.
  // Heavy edits also join a waiting action, such as Reset, which may make their work needless.
  function takeBack({ edits, sessions, action, element, gesture, undoStep, heavy, controller }) {
    controller.abort();
    Object.assign(state, { inFlight: [], needsRedraw: true });
    const [next] = state.queue;
    if (!action && next && (!next.action || (heavy && !next.gesture))) {
      for (const [key, session] of sessions) if (!(key in next.edits)) next.sessions.set(key, session);
      next.edits = { ...edits, ...next.edits };
    } else if (isChange({ edits, action })) state.queue.unshift({ edits, sessions, action, element, gesture, undoStep });
  }

  // A light request got no answer. The server may be restarting, perhaps with a new version of the site.
  function retryLater(sent) {
    takeBack(sent);
    save();
    state.failures++;
    document.body.dataset.state = "offline";
    const retry = async () => ((await ordc.rescue.isOutdated()) ? ordc.rescue.reload() : sendNext());
    const sayReconnecting = () =>
      ordc.view.say(["Reconnecting… The server did not answer, so the page may not match the controls."], "error");
    const { pause, isLong } = (state.retries ??= ordc.rescue.backOff())();
    clearTimeout(sendTimer);
    sendTimer = setTimeout(retry, pause);
    if (!isLong) return sayReconnecting();
    ordc.view.say(["The server cannot be reached. Your changes are kept in this tab, and sent when it is back."], "error", () => {
      sayReconnecting();
      retry();
    });
  }

  // Cancel also drops whatever waits behind the request, since that would be as heavy.
  function cancel(sent) {
    if (!state.inFlight.includes(sent)) return;
    sent.controller.abort();
    Object.assign(state, { queue: [], needsRedraw: false });
    fail(sent, state.hasResult ? "Cancelled. The last result is kept." : "Cancelled.", "lasting");
  }

  // The request will have no result. The link and the controls go back to the last one. If there is none, as
  // when a link has just been opened, the controls alone are asked for, so that the visitor can change it.
  function fail(sent, message, kind = "error") {
    const attempted = linkAndHistory();
    Object.assign(state, { inFlight: [], failures: 0, retries: null, lastSession: null });
    if (sent.heavy) state.needsRedraw = false;
    // With no result to go back to, Undo must be able to pass a step that cannot be drawn.
    if (state.hasResult) Object.assign(state, state.shown);
    const addressKept = state.address;
    const wayOut = state.hasResult || isEmbedded() ? "" : offerWayOut();
    ordc.view.say([message + wayOut], kind, () => {
      if (state.address === addressKept) Object.assign(state, attempted); // it differs after Undo or Redo
      if (sent.slots && !isBusy()) return send(newChange({ slots: sent.slots }));
      if (isChange(sent)) state.queue.push(newChange({ edits: { ...sent.edits }, action: sent.action, element: sent.element }));
      ordc.refresh();
    });
    ordc.view.restoreLastAnswer();
    ordc.view.showHistory(state.history);
    if (!state.hasResult && !sent.controlsOnly) send(newChange({ edits: sent.edits, sessions: sent.sessions, controlsOnly: true }));
    else goOn();
  }

  // What makes a link too heavy may have no control, as a design or a file has none. So Undo leads away from such a
  // link, to the defaults if it is the tab's first. Returns the words that say so.
  function offerWayOut() {
    if (!state.address) return "";
    if (!state.history.undoStack.length) state.history = { ...state.history, undoStack: [{ address: "", kept: "" }] };
    return " Change a setting, or press Undo to leave this link.";
  }

  function onAnswer(answer, sent) {
    // A plain redraw, as after a resize, leaves the message on the screen.
    const replacesMessage = state.failures > 0 || (isChange(sent) && !sent.controlsOnly);
    const before = { ...linkAndHistory(), inFlight: state.inFlight };
    Object.assign(state, { inFlight: state.inFlight.slice(state.inFlight.indexOf(sent) + 1), failures: 0, retries: null });
    try {
      adoptLink(answer, sent);
      state.deferred = [...(answer.deferred ?? [])];
      const { refusedInBox, errors } = sortRefusals(answer, sent);
      const confirm = () => ordc.act(sent.action.name, { ...sent.action, confirmed: true }, sent.element);
      if (errors.length) ordc.view.say([...errors, ...(answer.elsewhere ?? [])], "error", answer.consent && confirm, answer.consent);
      else if (replacesMessage) ordc.view.say(answer.message ? [answer.message] : []);
      ordc.view.showHistory(state.history);
      ordc.view.show(answer, { refusedInBox, element: sent.element });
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
    if (typeof answer.open !== "string") return goOn();
    state.farewell = answer.message; // the page that the action opens shows its message
    goTo(answer.open);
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
    const refusedInBox = keys.filter((key) => wasTyped(key) && !hasEdit(state.queue, key));
    const otherReasons = keys.filter((key) => !wasTyped(key)).map((key) => answer.refused[key]);
    state.retry = Object.fromEntries(refusedInBox.map((key) => [key, texts[key]]));
    return { refusedInBox, errors: [...new Set([...answer.errors, ...otherReasons])] };
  }

  // Makes the answer's link the current one, and records an undo step. A zoom is none.
  function adoptLink({ address, kept, suggestion }, sent) {
    const { gesture } = sent;
    if (gesture) gesture.before ??= linkAndHistory();
    if (isChange(sent) && address !== state.address) {
      state.moves++;
      const isZoom = !sent.action && Object.keys(sent.edits).every((key) => key.startsWith("zoom."));
      const from = { ...currentPlace(), madeOn: pageName() };
      if (!isZoom) state.history = ordc.history.withChange(state.history, from, address, sent.undoStep);
    }
    // A drag that is cancelled, or back at its start, leaves the history as it was.
    if (address === gesture?.before.address) state.history = gesture.before.history;
    Object.assign(state, { address, kept, suggestion });
    clearTimeout(addressTimer);
    addressTimer = setTimeout(writeAddress, Math.max(0, addressWrittenAt + ADDRESS_INTERVAL_MS - performance.now()));
    clearTimeout(saveTimer);
    saveTimer = setTimeout(save, SAVE_PAUSE_MS);
  }

  // Writes the link to the address bar, and notes in the browser's history how recent that is, for `resume`.
  function writeAddress() {
    const search = state.address && `?${state.address}`;
    const { visit, moves } = state;
    const written = history.state?.entry;
    if (search === location.search && written?.visit === visit && written.moves === moves) return;
    addressWrittenAt = performance.now();
    const path = location.pathname.replace(/^\/+/, "/"); // after a doubled slash, a path would be read as a host
    history.replaceState({ ...history.state, entry: { visit, moves } }, "", path + search + location.hash);
  }

  // The clientside callbacks that callbacks/framework/wiring.py registers.
  (window.dash_clientside ??= {}).ordc = {
    path: () => decodeURI(location.pathname).replace(new RegExp(`^${ordc.root()}?`), ""),
    onSlide: () => ordc.view.onSlide(dash_clientside.callback_context.triggered),
  };
})();
