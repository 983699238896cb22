// Brings a market forward on every chart while the pointer or the keyboard is on its line, on its name, or on any
// element with `data-market="<id>"`. That needs no request. A click on a name keeps the market in focus, in the link.
//
// ordc/plotting/plotly_figure.py gives the market's id in a trace's `legendgroup`, and in the `name` of its label,
// leader line and dot. Plotly keeps the trace of an SVG element in its private `__data__`.
(() => {
  const ordc = (window.ordc ??= {});
  const pointed = { element: "", line: "", keyboard: "" }; // the market that each is on
  let forward = "";
  let refocus = null; // the name that had the keyboard's focus before a redraw replaced it

  // The markets in focus: those in the link, and any that stand out in their place under another set of rules.
  function kept(plot) {
    const lines = plot.querySelector(".js-plotly-plot").data.map(({ meta }) => meta ?? {});
    const bright = lines.some(({ dimmed }) => dimmed) ? lines.filter(({ dimmed }) => dimmed === false) : [];
    return [...(new URLSearchParams(ordc.link()).get("focus")?.split(",") ?? []), ...bright.map(({ market }) => market)];
  }
  const marketOf = (element) => element?.closest?.("[data-market]")?.dataset.market ?? "";

  function point(source, market) {
    pointed[source] = market;
    const next = market || pointed.element || pointed.line || pointed.keyboard;
    if (next === forward) return;
    forward = next;
    for (const plot of document.querySelectorAll(".plot")) emphasize(plot);
  }

  function emphasize(plot) {
    const parts = [...plot.querySelectorAll("[data-of]")];
    const isDrawn = forward && parts.some((part) => part.dataset.of === forward && !("faint" in part.dataset));
    const stays = isDrawn ? kept(plot) : [];
    for (const part of parts) {
      if (!isDrawn || (part.dataset.of !== forward && stays.includes(part.dataset.of))) delete part.dataset.emphasis;
      else part.dataset.emphasis = part.dataset.of === forward ? "forward" : "behind";
    }
  }

  // Tags what Plotly has just drawn with its markets, and makes the names into buttons.
  function tag(plot, graph, showAll) {
    const inFocus = kept(plot);
    const tagAs = (part, market, isName) => {
      if (market) part.dataset.of = market;
      else for (const name of ["of", "emphasis"]) delete part.dataset[name];
      if (!isName) return;
      const button = { "data-market": market, role: "button", tabindex: 0, "aria-pressed": inFocus.includes(market), "aria-label": `Keep ${part.textContent} in focus` };
      for (const [name, value] of Object.entries(button)) {
        if (market) part.setAttribute(name, value);
        else part.removeAttribute(name);
      }
    };
    for (const part of graph.querySelectorAll(".scatterlayer .trace, .legend .traces")) {
      const trace = graph.data[part.__data__[0].trace.index];
      tagAs(part, trace?.legendgroup, part.matches(".traces"));
      part.toggleAttribute("data-faint", trace?.hoverinfo === "skip");
    }
    for (const part of graph.querySelectorAll(".annotation")) tagAs(part, graph.layout.annotations[part.dataset.index]?.name, true);
    for (const part of graph.querySelectorAll(".shapelayer path")) tagAs(part, graph.layout.shapes[part.dataset.index]?.name);
    showAll.hidden = !graph.data.some(({ meta }) => meta?.dimmed);
    if (refocus?.plot === plot) {
      const names = [...plot.querySelectorAll("[data-market]")];
      if (document.activeElement === document.body) (names.find((name) => name.dataset.market === refocus.market) ?? names[0])?.focus({ preventScroll: true, focusVisible: refocus.isVisible });
      refocus = null;
    }
    if (forward || plot.querySelector("[data-emphasis]")) emphasize(plot);
  }

  // Adds the focus to one chart. `plot` is the container of Plotly's element, `graph`.
  function start(plot, graph) {
    const showAll = Object.assign(document.createElement("button"), { type: "button", className: "show-all", textContent: "Show all", hidden: true });
    showAll.addEventListener("click", () => ordc.act("focus"));
    plot.append(showAll);
    const toggle = (event) => {
      const market = marketOf(event.target);
      if (!market || !graph.contains(event.target)) return;
      event.preventDefault();
      ordc.act("focus", { arg: market });
    };
    plot.addEventListener("click", toggle);
    plot.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && toggle(event));
    return () => tag(plot, graph, showAll);
  }

  document.addEventListener("ordc:answer", () => {
    const active = document.activeElement;
    const plot = active.matches("[data-market], .show-all") && active.closest(".plot");
    refocus = plot ? { plot, market: marketOf(active), isVisible: active.matches(":focus-visible") } : null;
  });
  // A finger never leaves what it has touched, so it points at nothing.
  document.addEventListener("pointerover", ({ target, pointerType }) => point("element", pointerType === "touch" ? "" : marketOf(target)));
  document.addEventListener("pointerout", ({ relatedTarget }) => relatedTarget || point("element", ""));
  document.addEventListener("focusin", ({ target }) => point("keyboard", target.matches(":focus-visible") ? marketOf(target) : ""));
  document.addEventListener("focusout", () => point("keyboard", ""));

  ordc.focus = { start, pointAtLine: (market) => market === pointed.line || point("line", market) };
})();
