// Runs before a page's own scripts, and gives the tests `whenSettled()`. It keeps count of the work that the page has
// started, so that a test waits for that work itself, however slow the machine is.
(() => {
  const SHORT_TIMER_MS = 150; // these put work off, as after a resize; longer ones close messages or try again
  const GIVE_UP_MS = 60000;
  const pending = new Set(); // of timers, file readers and scripts
  const figures = new Map(); // by slot: the figure of the latest answer
  const [realTimeout, clearRealTimeout, nextFrame] = [setTimeout, clearTimeout, requestAnimationFrame].map((f) => f.bind(window));
  let counting; // the `setTimeout` that counts

  // Playwright's fake clock replaces `setTimeout`, and keeps timers of its own running on the one that it found.
  function countTimers() {
    if (window.setTimeout === counting) return;
    const [set, clear] = [setTimeout, clearTimeout].map((f) => f.bind(window));
    const own = (callback, ms = 0, ...rest) => {
      if (ms > SHORT_TIMER_MS || window.setTimeout !== own) return set(callback, ms, ...rest);
      const timer = set(() => (pending.delete(timer), callback(...rest)), ms);
      pending.add(timer);
      return timer;
    };
    window.setTimeout = counting = own;
    window.clearTimeout = (timer) => (pending.delete(timer), clear(timer));
  }
  countTimers();

  const track = (work, ...ends) => {
    pending.add(work);
    for (const end of ends) work.addEventListener(end, () => pending.delete(work));
  };
  const { readAsDataURL } = FileReader.prototype;
  FileReader.prototype.readAsDataURL = function (file) {
    track(this, "loadend");
    readAsDataURL.call(this, file);
  };
  const { createElement } = Document.prototype;
  Document.prototype.createElement = function (...given) {
    const element = createElement.apply(this, given);
    if (element.localName === "script") queueMicrotask(() => element.src && element.isConnected && track(element, "load", "error"));
    return element;
  };

  document.addEventListener("ordc:answer", ({ detail }) => {
    for (const [slot, chart] of Object.entries(detail.charts ?? {})) figures.set(slot, chart.figure);
  });

  function isDrawn([slot, figure]) {
    const graph = document.querySelector(`#${slot} .js-plotly-plot`);
    return !document.getElementById(`${slot}-frame`).offsetParent || (graph?._fullLayout && graph.data === figure.data);
  }

  // What the page is still doing, or "".
  function busyWith() {
    const { stored, completed, ...callbacks } = window.dash_stores[0].getState().callbacks;
    if (pending.size) return "a timer, a file or a script";
    if (Object.values(callbacks).some((list) => list.length)) return "a callback of Dash";
    return [...figures].every(isDrawn) ? "" : "drawing a chart";
  }

  // Resolves to true once the page has been idle for three frames, which lets observers of sizes have their turn.
  // Resolves to false if it is about to be left or reloaded.
  window.whenSettled = () =>
    new Promise((resolve, reject) => {
      let [doing, quietFrames, answers] = ["loading", 0, 0];
      const count = () => answers++;
      const limit = realTimeout(() => reject(new Error(`The page did not settle: it is busy with ${doing}.`)), GIVE_UP_MS);
      document.addEventListener("ordc:answer", count);
      (async () => {
        countTimers();
        await ordc.rescue.loaded;
        doing = "";
        while (quietFrames < 3) {
          const before = answers;
          doing ||= "a request";
          await ordc.idle();
          await new Promise(nextFrame);
          if (document.body.dataset.state === "leaving") return false;
          doing = busyWith() || (document.body.dataset.state === "ready" && answers === before ? "" : "a request");
          quietFrames = doing || ordc.rescue.isRescuing() ? 0 : quietFrames + 1;
        }
        return true;
      })()
        .then(resolve, reject)
        .finally(() => (clearRealTimeout(limit), document.removeEventListener("ordc:answer", count)));
    });
})();
