// Reloads the page when a request of its first load fails or stalls, or when a deploy has outdated it.
// shell.py writes this script into the document itself, so it needs no other request to have worked.
// What must outlast a reload goes in history.state, which an iframe may use even where storage is forbidden.
(() => {
  const ordc = (window.ordc ??= {});
  const FIRST_RETRY_MS = 500; // doubles with each failure in a row, up to MAX_RETRY_MS
  const MAX_RETRY_MS = 5000;
  const LONG_OUTAGE_MS = 60000;
  const MAX_RELOADS = 5;
  const STALL_MS = 10000; // doubles with each reload, so that a slow network gets through
  const CHECK_MS = 200;
  const plainFetch = window.fetch.bind(window);
  let reloads = history.state?.reloads ?? 0; // in a row, with no working page between them
  let isRescuing = false;
  let banner, markLoaded;
  let quietMs = 0; // since a request last ended
  const loaded = new Promise((resolve) => (markLoaded = resolve));

  const remember = (values) => history.replaceState({ ...history.state, ...values }, "");

  // Returns a function that gives the `pause` before each retry in turn, and whether the outage `isLong` by now.
  function backOff(failures = 0) {
    const start = performance.now();
    return () => ({
      pause: Math.min(FIRST_RETRY_MS * 2 ** failures++, MAX_RETRY_MS),
      isLong: performance.now() - start > LONG_OUTAGE_MS,
    });
  }

  // The styles are inline, since the stylesheet may be what failed.
  function showBanner(text, onTryAgain) {
    if (banner?.isConnected && banner.textContent === text) return;
    banner?.remove();
    banner = Object.assign(document.createElement("div"), { id: "connection", role: "alert", textContent: text });
    banner.style.cssText = `position: fixed; z-index: 3000; inset: 0 0 auto; padding: 12px 16px; text-align: center;
      font: 15px/2 system-ui, sans-serif; color: #1c2430; background: #fff4d6; box-shadow: 0 2px 18px #1c243055`;
    const button = Object.assign(document.createElement("button"), { textContent: "Try again", onclick: onTryAgain });
    if (onTryAgain) banner.append(" ", button);
    (document.body ?? document.documentElement).append(banner);
  }

  // This page's HTML as the server has it now, or null if it does not answer.
  async function currentDocument() {
    try {
      const response = await plainFetch(location.pathname, { cache: "no-store", signal: AbortSignal.timeout(STALL_MS) });
      return response.ok ? await response.text() : null;
    } catch {
      return null;
    }
  }

  // Whether the server now sends other scripts or stylesheets than this page has.
  async function isOutdated() {
    const html = await currentDocument();
    const files = html?.matchAll(/<(?:script src|link rel="stylesheet" href)="([^"]+)"/g) ?? [];
    return [...files].some(([, address]) => !document.querySelector(`[src="${address}"], [href="${address}"]`));
  }

  // It waits until the server answers, since a reload into a proxy's error page would end this script too.
  async function reload() {
    if (isRescuing) return;
    isRescuing = true;
    showBanner("Reconnecting…");
    const nextRetry = backOff(reloads);
    while (reloads < MAX_RELOADS) {
      const { pause, isLong } = nextRetry();
      if (isLong) showBanner("The server cannot be reached. Your settings are kept, and the page loads when it is back.");
      await new Promise((resolve) => setTimeout(resolve, pause));
      if (!(await currentDocument())) continue;
      remember({ reloads: reloads + 1, visit: ordc.saveVisit?.() ?? history.state?.visit });
      return location.reload();
    }
    showBanner("The page could not be loaded. Your settings are kept.", () => {
      [reloads, isRescuing] = [0, false];
      reload();
    });
  }

  // Says that the server has answered a redraw. Once all files are in too, the reloads have worked.
  async function succeeded() {
    await loaded;
    if (!reloads || isRescuing) return;
    reloads = 0;
    remember({ reloads });
  }

  addEventListener("error", ({ target }) => target.matches?.("script, link[rel=stylesheet]") && reload(), true);

  // Dash has no event for a failure of its own requests: the layout, the dependencies and the page's callback.
  window.fetch = async (address, options) => {
    if (!/_dash-(layout|dependencies|update-component)/.test(address)) return plainFetch(address, options);
    try {
      const response = await plainFetch(address, options);
      await response.clone().json();
      if (!response.ok) reload();
      return response;
    } catch (error) {
      reload();
      throw error;
    }
  };

  // Dash loads the graph's and the slider's code last, by script elements that are in the head until they end.
  const requests = new PerformanceObserver(() => (quietMs = 0));
  requests.observe({ type: "resource" });
  const watchdog = setInterval(() => {
    quietMs += CHECK_MS;
    if (isRescuing) return;
    if (document.getElementById("content") && !document.querySelector("head script[src*=_dash-component-suites]")) {
      clearInterval(watchdog);
      requests.disconnect();
      window.fetch = plainFetch;
      banner?.remove();
      markLoaded();
    } else if (quietMs > STALL_MS * 2 ** reloads) reload();
    else if (reloads && !banner) showBanner("Reconnecting…");
  }, CHECK_MS);

  ordc.rescue = {
    reload, succeeded, loaded, isOutdated, backOff, remember,
    reloads: () => reloads,
    isRescuing: () => isRescuing,
    fetch: plainFetch,
  };
})();
