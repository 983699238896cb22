// The browser's side of a redraw; callbacks/framework/exchange.py is the server's.
//
// This file holds the page's state: the link (the query string with every setting), the undo history, and
// whatever the visitor did that is not yet sent. Only one request is in flight at a time. Edits made meanwhile
// are merged into the next, so a drag redraws as fast as the network allows and always ends on its last value.
//
// Terms used in all the ordc*.js files:
//   edit            new text for a key, such as { voll: "9000" }
//   action          a named operation of the page's Python code, run by a button or an editor's cell
//   answer          the server's response to a redraw
//   deferred        a slow chart that an answer only names. It is dimmed, and asked for once the visitor is idle.
//   kept            the part of the link that is private or too long for the address bar. The tab's
//                   sessionStorage holds it, and the address names it by a digest: `kept=<digest>`.
//   typing session  an object that identifies the typing in one text box, up to Enter or leaving the box
(() => {
  const ordc = (window.ordc ??= {});
  const KEPT_ITEM = "ordc-kept"; // in sessionStorage: [digest, kept] pairs, newest first
  const MESSAGE_ITEM = "ordc-message"; // in sessionStorage: a message for the next page
  const MAX_KEPT_VERSIONS = 8;
  const MAX_UNDO_STEPS = 100;
  const TIMEOUT_MS = 30000; // doubles with each failure in a row
  const FIRST_RETRY_MS = 500; // doubles too, up to MAX_RETRY_MS
  const MAX_RETRY_MS = 5000;
  const ADDRESS_INTERVAL_MS = 350; // browsers limit how often the address may change
  const DEFERRED_PAUSE_MS = 300;

  const state = {
    seq: 0, // the number of the latest request
    address: "", // the link as the address bar shows it
    kept: "",
    edits: {}, // not yet sent
    sessions: new Map(), // by key: the typing session of each unsent edit that came from a text box
    lastSession: null, // that of the latest request, if it had only one typed edit
    retry: {}, // by key: text that the server refused and that is still in its box
    actions: [], // not yet sent, each with the element that asked for it
    needsRedraw: false, // even with no edit or action, as after a resize
    deferred: [], // the slots of the deferred charts that are out of date and not yet asked for
    inFlight: null, // the edits, sessions, action and element of the request that awaits its answer
    failures: 0, // in a row
    undoStack: [],
    redoStack: [],
    lastUndoStep: null, // names what made the latest undo step, so that more of the same joins it
  };
  const idleCallbacks = [];
  const jobsAfterSending = [];
  let requestTimer, addressTimer, deferredTimer;
  let addressWrittenAt = 0;

  // The site's path prefix, such as "/" or "/ordc/".
  ordc.root = () => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
  ordc.page = () => document.getElementById("content").dataset.path;
  // Whether the address leaves part of the link out.
  ordc.isPartial = () => Boolean(state.kept);
  // The whole link, with the kept part in place of its digest.
  ordc.link = () => (state.kept ? state.address.replace(/kept=\w+$/, () => state.kept) : state.address);
  // Whether a key has an edit that is not yet sent.
  ordc.isPending = (key) => key in state.edits;

  // "event=<name>" if the navigation opens this page on a real event and the visitor has chosen no history yet.
  // Dates and zooms count as a choice, since they belong to the history for which they were set.
  function firstEvent(path) {
    const name = document.querySelector(`nav a[data-page="${path}"]`)?.dataset.event;
    const hasChosen = /(^|&)(event=|upload=|from_date=|to_date=|zoom\.backcast-)/.test(ordc.link());
    return name && !hasChosen ? `event=${encodeURIComponent(name)}` : "";
  }

  // The address of a page, such as "explain?market=pjm", with the current link's other keys added.
  ordc.href = (target) => {
    const [, path, targetQuery, hash] = target.match(/^([^?#]*)\??([^#]*)(.*)$/);
    const replaced = new URLSearchParams(targetQuery);
    const carried = state.address.split("&").filter((part) => !replaced.has(part.split("=")[0]));
    const query = [targetQuery || firstEvent(path), ...carried].filter(Boolean).join("&");
    return ordc.root() + path + (query && `?${query}`) + hash;
  };

  // Sends edits, given as { key: text }. `session` is their typing session, if they come from a text box.
  ordc.set = (edits, session = null) => {
    for (const [key, text] of Object.entries(edits)) {
      state.edits[key] = String(text);
      delete state.retry[key];
      if (session) state.sessions.set(key, session);
      else state.sessions.delete(key);
    }
    sendNext();
  };

  // Runs one of the page's actions. `details` may have `arg`, `value` and `data`, as in the server's `Event`.
  ordc.act = (name, details = {}, element = null) => {
    state.retry = {};
    state.actions.push({ action: { name, ...details }, element });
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

  // Reads the link from the address and asks for the first redraw. Called once the layout is on the page.
  ordc.start = () => {
    state.address = location.search.slice(1);
    const digest = state.address.match(/(?:^|&)kept=(\w+)$/)?.[1];
    state.kept = (digest && Object.fromEntries(keptVersions())[digest]) || "";
    ordc.view.start();
    ordc.refresh();
    const message = tryStorage((storage) => storage.getItem(MESSAGE_ITEM));
    if (message) ordc.view.say([message]);
    tryStorage((storage) => storage.removeItem(MESSAGE_ITEM));
  };

  const hasUnsent = () => state.needsRedraw || state.actions.length > 0 || Object.keys(state.edits).length > 0;
  const isBusy = () => Boolean(state.inFlight) || hasUnsent();

  // Runs a slow job, such as drawing a chart, once the next request has left; at once if there is none.
  // In a drag, the server then works on the next value while the browser draws this one.
  ordc.afterSending = (job) => (hasUnsent() ? jobsAfterSending.push(job) : job());

  async function stepThroughHistory(backwards) {
    await ordc.idle();
    const [from, to] = backwards ? [state.undoStack, state.redoStack] : [state.redoStack, state.undoStack];
    if (!from.length) return;
    to.push({ address: state.address, kept: state.kept });
    Object.assign(state, from.pop(), { retry: {}, lastUndoStep: null, lastSession: null });
    ordc.view.resetRefusedCells();
    ordc.refresh();
  }

  // Sends all unsent edits and the first unsent action, unless a request is in flight.
  function sendNext() {
    if (state.inFlight || !hasUnsent()) return;
    const sent = { edits: state.edits, sessions: state.sessions, ...state.actions.shift() };
    Object.assign(state, { inFlight: sent, edits: {}, sessions: new Map(), needsRedraw: false });
    document.body.dataset.state = "busy";
    send(sent);
  }

  // Asks for the deferred charts, unless there is other work. The rest of the page stays "ready".
  function sendDeferred() {
    if (isBusy() || !state.deferred.length) return;
    state.inFlight = { edits: {}, sessions: new Map(), slots: state.deferred.splice(0) };
    send(state.inFlight);
  }

  // A slider that is held still is in the middle of a drag, so the wait goes on.
  function sendDeferredAfterPause() {
    clearTimeout(deferredTimer);
    const next = () => (document.querySelector("[data-slider]:active") ? sendDeferredAfterPause() : sendDeferred());
    if (state.deferred.length) deferredTimer = setTimeout(next, DEFERRED_PAUSE_MS);
  }

  function send(sent) {
    const request = {
      seq: ++state.seq,
      page: ordc.page(),
      link: linkToEdit(sent),
      retry: state.retry,
      edits: sent.edits,
      action: sent.action,
      deferred: Boolean(sent.slots),
      ...ordc.charts.sizesAndTables(sent.slots),
    };
    clearTimeout(requestTimer);
    requestTimer = setTimeout(retryLater, TIMEOUT_MS * 2 ** state.failures);
    dash_clientside.set_props("request", { data: request });
  }

  // The link to which a request's edits apply. Text is sent at each pause in typing, so every edit of one
  // typing session applies to the link from before that session. If "9000x" is refused, the value from
  // before the typing then holds, and not a half-typed "9".
  function linkToEdit({ edits, sessions, action }) {
    const keys = Object.keys(edits);
    if (!keys.length && !action) return ordc.link();
    const isOnlyChange = keys.length === 1 && !action && !Object.keys(state.retry).length;
    const session = isOnlyChange ? sessions.get(keys[0]) : null;
    if (session && session !== state.lastSession) session.linkBefore = ordc.link();
    state.lastSession = session;
    return session ? session.linkBefore : ordc.link();
  }

  // The request got no answer. Its action goes back to the front of the queue, and its edits are queued again
  // unless the same key has a newer one.
  function retryLater() {
    const { edits, sessions, action, element } = state.inFlight;
    for (const [key, session] of sessions) if (!(key in state.edits)) state.sessions.set(key, session);
    Object.assign(state, { edits: { ...edits, ...state.edits }, inFlight: null, needsRedraw: true });
    if (action) state.actions.unshift({ action, element });
    document.body.dataset.state = "offline";
    ordc.view.say(["The server did not answer, so the page may not match the controls. Trying again…"], "error");
    clearTimeout(requestTimer);
    requestTimer = setTimeout(sendNext, Math.min(FIRST_RETRY_MS * 2 ** state.failures++, MAX_RETRY_MS));
  }

  function onAnswer(answer) {
    const sent = state.inFlight;
    if (!sent || (answer.seq ?? state.seq) !== state.seq) return; // a late answer to a request that timed out
    clearTimeout(requestTimer);
    state.inFlight = null;
    // A plain redraw, as after a resize, leaves the message on the screen.
    const replacesMessage = state.failures > 0 || sent.action || Object.keys(sent.edits).length > 0;
    state.failures = 0;
    if (answer.failure) {
      ordc.view.say([answer.failure], "error");
      ordc.view.restoreLastAnswer();
    } else {
      adoptLink(answer, sent);
      state.deferred = [...(answer.deferred ?? [])];
      const { refusedInBox, errors } = sortRefusals(answer, sent);
      if (errors.length) ordc.view.say(errors, "error");
      else if (replacesMessage) ordc.view.say(answer.message ? [answer.message] : []);
      const history = { undo: state.undoStack.length > 0, redo: state.redoStack.length > 0 };
      ordc.view.show(answer, { refusedInBox, element: sent.element, history });
      if (typeof answer.open === "string") return goToPage(answer);
    }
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
  function adoptLink({ address, kept }, sent) {
    const step = sent.action ? `action ${state.seq}` : Object.keys(sent.edits).join();
    if (step && address !== state.address && !step.startsWith("zoom.")) {
      if (step !== state.lastUndoStep) state.undoStack.push({ address: state.address, kept: state.kept });
      Object.assign(state, { undoStack: state.undoStack.slice(-MAX_UNDO_STEPS), redoStack: [], lastUndoStep: step });
    }
    if (kept && kept !== state.kept) storeKept(address.match(/kept=(\w+)$/)[1], kept);
    Object.assign(state, { address, kept });
    clearTimeout(addressTimer);
    addressTimer = setTimeout(writeAddress, Math.max(0, addressWrittenAt + ADDRESS_INTERVAL_MS - performance.now()));
  }

  function writeAddress() {
    const search = state.address && `?${state.address}`;
    if (search === location.search) return;
    addressWrittenAt = performance.now();
    history.replaceState(null, "", location.pathname + search + location.hash);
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

  // Dash has no event for a callback request that fails, so `fetch` is wrapped to see the failures.
  const plainFetch = window.fetch;
  window.fetch = async (...request) => {
    const sent = String(request[0]).includes("_dash-update-component") && state.inFlight;
    const isAwaited = () => sent && sent === state.inFlight;
    try {
      const pending = plainFetch(...request);
      for (const job of jobsAfterSending.splice(0)) job();
      const response = await pending;
      if (isAwaited() && response.status === 413) {
        onAnswer({ failure: "That is more than the server accepts in one request, so it was not used." });
      } else if (isAwaited() && !response.ok) retryLater();
      return response;
    } catch (error) {
      if (isAwaited()) retryLater();
      throw error;
    }
  };

  // The clientside callbacks that callbacks/framework/wiring.py registers.
  (window.dash_clientside ??= {}).ordc = {
    path: () => decodeURI(location.pathname).replace(new RegExp(`^${ordc.root()}?`), ""),
    onAnswer,
    onSlide: () => ordc.view.onSlide(dash_clientside.callback_context.triggered),
  };
})();
