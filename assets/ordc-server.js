// Requests to the server: posting a redraw, and following heavy work with a progress bar and a Cancel button.
// To cancel is to abort the request. The server notices the closed connection and drops the job.
(() => {
  const ordc = (window.ordc ??= {});
  const PROGRESS_INTERVAL_MS = 500;
  const SILENCE_MS = 120000; // a job is given up after this long with no word of it from the server

  // Posts a redraw to Dash's route. Dash's own client would drop every answer but the newest request's, and can
  // neither abort a request nor report a failed one. Resolves to { status, answer } or { status, reason };
  // the status is 0 if nothing came back.
  async function redraw(request, signal, headers = {}) {
    const body = JSON.stringify({
      output: "answer.data",
      outputs: { id: "answer", property: "data" },
      inputs: [{ id: "request", property: "data", value: request }],
      changedPropIds: ["request.data"],
    });
    const options = { method: "POST", body, signal, headers: { "Content-Type": "application/json", ...headers } };
    try {
      const response = await ordc.rescue.fetch(`${ordc.root()}_dash-update-component`, options);
      if (!response.ok) return { status: response.status, reason: await reasonIn(response) };
      return { status: response.status, answer: (await response.json()).response?.answer?.data };
    } catch {
      return { status: 0 };
    }
  }

  // The server's own words for a refusal, or "" for anything else, such as a proxy's error page.
  const reasonIn = async (response) =>
    response.headers.get("Content-Type")?.startsWith("text/plain") ? (await response.text()).trim() : "";

  // Names a job. Its request carries `headers`. From `follow()` to `stop()`, `onProgress(label, share)` gets the
  // server's reports, and `onSilence` is called if they cease.
  function newJob(onProgress, onSilence) {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    const id = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    const stopped = new AbortController();
    let silence;
    const expectWord = () => {
      clearTimeout(silence);
      silence = setTimeout(onSilence, SILENCE_MS);
    };
    async function follow() {
      expectWord();
      for (;;) {
        await new Promise((resolve) => setTimeout(resolve, PROGRESS_INTERVAL_MS));
        if (stopped.signal.aborted) return;
        const report = await fetch(`${ordc.root()}progress/${id}`, { cache: "no-store", signal: stopped.signal })
          .then((response) => (response.status === 200 ? response.json() : null))
          .catch(() => null);
        if (!report || stopped.signal.aborted) continue;
        expectWord();
        onProgress(report.label, report.share);
      }
    }
    const stop = () => {
      clearTimeout(silence);
      stopped.abort();
    };
    return { headers: { "X-Ordc-Job": id }, follow, stop };
  }

  // Fills a `progress_row` of layouts/components/parts.py. With no `share`, the bar only shows activity.
  function showProgress(row, label, share) {
    const [bar, text] = row.children;
    if (text.textContent !== label) text.textContent = label;
    if (typeof share === "number") bar.value = share;
    else bar.removeAttribute("value");
  }

  // Shows a progress bar and Cancel while `work(headers)` runs, and resolves to its result.
  // `controller` is the AbortController of its request.
  async function withProgress(label, controller, onCancel, work) {
    const jobs = document.getElementById("jobs");
    const row = jobs.appendChild(jobs.firstElementChild.cloneNode(true));
    const focused = document.activeElement;
    const job = newJob((...report) => showProgress(row, ...report), () => controller.abort());
    row.hidden = false;
    row.querySelector("button").onclick = () => {
      focused?.focus({ preventScroll: true });
      onCancel();
    };
    showProgress(row, label);
    job.follow();
    try {
      return await work(job.headers);
    } finally {
      job.stop();
      row.remove();
    }
  }

  ordc.server = { redraw, reasonIn, newJob, showProgress, withProgress };
})();
