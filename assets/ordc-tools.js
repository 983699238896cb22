// The buttons under a chart: downloads, the table view, and copying a link, an iframe or a citation.
(() => {
  const ordc = (window.ordc ??= {});
  const TIME_TO_SAVE_MS = 60000; // then a downloaded file's memory is freed
  const frameOf = (button) => button.closest("figure[data-slot]");

  // Posts the link to a route that makes a file, and saves the file.
  async function download(path) {
    await ordc.idle();
    ordc.view.say([]);
    const [body, controller] = [new URLSearchParams({ link: ordc.link() }), new AbortController()];
    const refuse = (message) => ordc.view.say([message], "error", () => download(path));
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
      if (isCancelled) return ordc.view.say(["Cancelled. Nothing was downloaded."]);
      return refuse("The server did not answer, so nothing was downloaded.");
    }
    if (!response.ok) return refuse(content || "The file could not be made.");
    const disposition = response.headers.get("Content-Disposition");
    const utf8Name = disposition.match(/filename\*=UTF-8''([^;]+)/)?.[1];
    const name = utf8Name ? decodeURIComponent(utf8Name) : disposition.match(/filename="?([^";]+)/)[1];
    const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(content) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), TIME_TO_SAVE_MS);
    ordc.view.say([`Downloaded ${name}`]);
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
    copy,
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
    if (!button?.dataset.format) return;
    const frame = frameOf(button);
    const [size, style] = ["size", "style"].map((name) => frame.querySelector(`select[name=${name}]`).value);
    await ordc.idle();
    download(`export/${frame.dataset.chart}.${button.dataset.format}?size=${size}&style=${style}`);
  });

  // Scrolls a menu into view when it opens.
  document.addEventListener("toggle", ({ target }) => target.querySelector(":scope > .sheet")?.scrollIntoView({ block: "nearest" }), true);

  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Escape") return;
    target.closest("details.menu")?.querySelector("summary").focus();
    closeMenus();
  });
})();
