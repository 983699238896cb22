// The buttons under a chart: downloads, the table view, and copying its image, a link, an iframe or a citation.
(() => {
  const ordc = (window.ordc ??= {});
  const TIME_TO_SAVE_MS = 60000; // then a downloaded file's memory is freed
  const frameOf = (button) => button.closest("figure[data-slot]");

  // Posts the link to a route that makes a file. Resolves to { name, content }, or to null once it has said why not.
  async function fetchFile(path, tryAgain, verb = "downloaded") {
    await ordc.idle();
    ordc.view.say([]);
    const [body, controller] = [new URLSearchParams({ link: ordc.link() }), new AbortController()];
    let response, content, isCancelled;
    const cancel = () => {
      isCancelled = true;
      controller.abort();
    };
    try {
      await ordc.server.withProgress("Preparing the file…", controller, cancel, async (headers) => {
        response = await fetch(ordc.root() + path, { method: "POST", body, headers, signal: controller.signal });
        content = await (response.ok ? response.blob() : ordc.server.reasonIn(response));
      });
    } catch {
      if (isCancelled) ordc.view.say([`Cancelled. Nothing was ${verb}.`]);
      else ordc.view.say([`The server did not answer, so nothing was ${verb}.`], "error", tryAgain);
      return null;
    }
    if (!response.ok) {
      ordc.view.say([content || "The file could not be made."], "error", tryAgain);
      return null;
    }
    const disposition = response.headers.get("Content-Disposition");
    const utf8Name = disposition.match(/filename\*=UTF-8''([^;]+)/)?.[1];
    return { name: utf8Name ? decodeURIComponent(utf8Name) : disposition.match(/filename="?([^";]+)/)[1], content };
  }

  function save({ name, content }) {
    const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(content) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), TIME_TO_SAVE_MS);
  }

  async function download(path) {
    const file = await fetchFile(path, () => download(path));
    if (!file) return;
    save(file);
    const refused = [...document.querySelectorAll(":is([data-action], [data-control])[aria-invalid]")].map((field) => {
      const label = field.ariaLabel ?? field.labels[0]?.textContent;
      return `“${field.value}” was refused for ${label}, so the file has the value from before.`;
    });
    ordc.view.say([`Downloaded ${file.name}`, ...refused], refused.length ? "error" : "news");
  }

  // The route of the frame's chart, in the size and style that its Download menu shows.
  async function exportPath(frame, format) {
    await ordc.idle(); // a pending edit may change which chart the frame holds
    const [size, style] = ["size", "style"].map((name) => frame.querySelector(`select[name=${name}]`).value);
    return `export/${frame.dataset.chart}.${format}?size=${size}&style=${style}`;
  }

  // Puts the chart's PNG on the clipboard or, where the browser does not allow that, downloads it.
  // Safari and Firefox let a page write only during the click, so the write starts at once, with a promise of the image.
  async function copyImage(button) {
    const pending = exportPath(frameOf(button), "png").then((path) => fetchFile(path, () => copyImage(button), "copied"));
    const image = pending.then((file) => file?.content ?? Promise.reject(new Error("The image was not made.")));
    image.catch(() => {}); // fetchFile has said why, and a browser with no clipboard never reads this promise
    try {
      await navigator.clipboard.write([new window.ClipboardItem({ "image/png": image })]);
    } catch {
      const file = await pending;
      if (!file) return;
      save(file);
      return ordc.view.say([`This browser did not let the page copy the image, so it was downloaded as ${file.name}`]);
    }
    if (await pending) ordc.view.say(["Copied the image, with its title, assumptions and source."]);
  }

  // Copies the link, the citation or the iframe code, as the button's `arg` says.
  async function copy(button) {
    await ordc.idle();
    const frame = frameOf(button);
    const kind = button.dataset.arg || "link";
    const texts = {
      link: () => location.href,
      citation: () => `${frame.querySelector(".citation").textContent} ${location.href} (accessed ${new Date().toISOString().slice(0, 10)}).`,
      embed: () => {
        const src = location.origin + ordc.href(`embed/${frame.dataset.chart}`);
        const iframe = Object.assign(document.createElement("iframe"), { width: "100%", height: "560" });
        Object.assign(iframe, { title: frame.querySelector(".title").textContent, loading: "lazy" });
        iframe.setAttribute("style", "border: 0");
        iframe.setAttribute("src", src);
        return iframe.outerHTML;
      },
    };
    const text = texts[kind]();
    const caveat = ordc.isPartial()
      ? ["It leaves out your uploaded data and any design too large for a link. Send those as files."]
      : [];
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      return ordc.view.say(["This browser does not let the page copy. Select and copy this:", text, ...caveat], "lasting");
    }
    ordc.view.say([`Copied the ${kind === "embed" ? "iframe code" : kind}.`, ...caveat]);
  }

  // By action name. ordc-view.js calls these with the button that was clicked.
  ordc.tools = {
    ...ordc.tools, // a page's own script may have added some
    copy,
    copyImage,
    // Behind a proxy only the browser knows the site's address, which the briefing's link needs.
    briefing: () => download(`briefing.docx?site=${encodeURIComponent(location.origin + ordc.root())}`),
    table: (button) => (button.ariaPressed = String(ordc.charts.toggleTable(frameOf(button).dataset.slot))),
    zooming: (button) => {
      button.ariaPressed = String(button.ariaPressed !== "true");
      if (button.ariaPressed === "true") ordc.view.say(["Drag across the chart to zoom."]);
      ordc.refresh();
    },
    unzoom: (button) => ordc.set({ [`zoom.${frameOf(button).dataset.chart}`]: "" }),
  };

  const closeMenus = (except) => {
    for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = menu === except;
  };

  document.addEventListener("click", async ({ target }) => {
    closeMenus(target.closest("details.menu"));
    const button = target.closest("button");
    if (button?.dataset.file) download(`files/${ordc.page()}/${button.dataset.file}`);
    if (button?.dataset.format) download(await exportPath(frameOf(button), button.dataset.format));
  });

  document.addEventListener("ordc:answer", () => {
    if (ordc.isPending("headline")) return;
    const isOn = new URLSearchParams(ordc.link()).get("headline") !== "false";
    for (const box of document.querySelectorAll(".sheet [data-control=headline]")) box.checked = isOn;
  });

  // Scrolls a menu into view when it opens.
  document.addEventListener("toggle", ({ target }) => target.querySelector(":scope > .sheet")?.scrollIntoView({ block: "nearest" }), true);

  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Escape") return;
    target.closest("details.menu")?.querySelector("summary").focus();
    closeMenus();
  });
})();
