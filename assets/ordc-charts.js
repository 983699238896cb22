// Draws each answer's charts, reports their sizes to the server, and writes the visitor's zoom into the link.
// A slot is the id of a `chart_frame` in the layout.
(() => {
  const ordc = (window.ordc ??= {});
  const shown = {}; // by slot: the chart that is drawn
  const sentSizes = {}; // by slot: the size in the latest request
  const openTables = new Set(); // the slots whose table view is open
  let held = null; // during a drag, by slot: the axes' ends to keep, spelt as a zoom is
  const touchScreen = matchMedia("(pointer: coarse)");
  const LONG_LEGEND = 12; // with more names than this, a phone's chart grows to hold them
  const MAX_PATH_PIXELS = 1e5;
  const MIN_FONT_PIXELS = 9;
  const RESIZE_PAUSE_MS = 120;
  const [MIN_PIXELS, MAX_PIXELS] = [100, 10000]; // the sizes that the server accepts

  const frames = () => [...document.querySelectorAll("figure[data-slot]")];
  const frameOf = (slot) => document.getElementById(`${slot}-frame`);

  function sizeOf(frame) {
    const { clientWidth: width, clientHeight: height } = frame.querySelector(".plot");
    if (width < MIN_PIXELS || height < MIN_PIXELS) return null; // the frame is hidden
    return [Math.min(width, MAX_PIXELS), Math.min(height, MAX_PIXELS)];
  }

  // The fields of a request that describe the charts. The server places labels to fit each size.
  // `slots` names the charts that the request will draw, if not all.
  function sizesAndTables(slots) {
    for (const frame of slots?.map(frameOf) ?? frames()) sentSizes[frame.dataset.slot] = sizeOf(frame);
    const sizes = Object.fromEntries(Object.entries(sentSizes).filter(([, size]) => size));
    return { sizes, tables: [...openTables], held: held && !ordc.isHeavy() ? held : {} };
  }

  const zoomText = (axes) => axes.map((ends) => ends?.join() ?? ",").join();

  // Keeps the charts' axes, and the height of the words above them, still during a drag. They fit again after
  // it. Without `prices`, the price axis still follows the curves, so that none leaves the chart.
  function hold(on, prices = true) {
    if (on === Boolean(held)) return;
    const ends = ({ axes }) => zoomText(axes.map((axis, number) => (prices || number % 2 === 0 ? axis : null)));
    held = on ? Object.fromEntries(Object.entries(shown).map(([slot, chart]) => [slot, ends(chart)])) : null;
    const lines = [...document.querySelectorAll("figure[data-slot] :is(.title, .subtitle)")];
    const heights = lines.map((line) => line.getBoundingClientRect().height);
    lines.forEach((line, number) => Object.assign(line.style, { height: on && heights[number] ? `${heights[number]}px` : "", fontSize: "" }));
    if (!on && Object.values(shown).some((chart) => chart.held)) ordc.refresh();
  }

  // Sets a title or subtitle. While its height is held, longer words get smaller type.
  function setCaption(line, text) {
    if (line.textContent === text) return;
    line.textContent = text;
    if (!line.style.height) return;
    let size = parseFloat(getComputedStyle(line).fontSize);
    while (line.scrollHeight > line.clientHeight + 3 && size > MIN_FONT_PIXELS) line.style.fontSize = `${--size}px`;
  }

  const isSlider = (target) => target.closest?.("[data-slider] .dash-slider-root");
  document.addEventListener("pointerdown", ({ target }) => isSlider(target) && holdUntil("pointerup", "pointercancel"), true);
  // A key that is held down on a slider is a drag too.
  document.addEventListener("keydown", ({ target, key }) => {
    if (!held && isSlider(target) && /^(Arrow|Page)/.test(key)) holdUntil("keyup", "blur");
  }, true);

  function holdUntil(...events) {
    const released = new AbortController();
    const release = () => {
      released.abort();
      hold(false);
    };
    for (const type of events) addEventListener(type, release, { capture: true, signal: released.signal });
    hold(true, false);
  }

  // Draws `charts`, and dims those in the slots `deferred` until a later answer brings them.
  function show(charts, deferred) {
    for (const slot of deferred) frameOf(slot).ariaBusy = "true";
    for (const [slot, chart] of Object.entries(charts)) {
      const frame = frameOf(slot);
      if (ordc.isPending(`zoom.${chart.name}`)) continue; // drawn now, it would undo a newer zoom
      shown[slot] = chart;
      frame.ariaBusy = null;
      if (touchScreen.matches && !frame.querySelector("[data-action=zooming][aria-pressed=true]")) {
        chart.figure.layout.dragmode = false; // so that a finger scrolls the page
      }
      const listed = chart.figure.data.filter((trace) => trace.showlegend).length;
      frame.style.setProperty("--long-legend", `${listed > LONG_LEGEND ? 10 * listed : 0}px`);
      frame.style.setProperty("--least-height", `${chart.figure.layout.meta.leastHeight}px`);
      // Drawn once the next request has left, so that the server works while the browser draws.
      queueMicrotask(() => dash_clientside.set_props(slot, { figure: chart.figure }));
      for (const part of ["title", "subtitle", "source"]) setCaption(frame.querySelector(`.${part}`), chart[part]);
      if (chart.held && !held) queueMicrotask(ordc.refresh); // it was asked for before the drag ended
      frame.dataset.chart = chart.name;
      const reset = frame.querySelector("[data-action=unzoom]");
      if (reset) reset.hidden = !chart.zoom.length;
    }
  }

  // Turns a Plotly relayout event into an edit of the chart's `zoom.` key, which lists the low and high end of
  // each axis: x, then y, panel by panel. An axis that fits its data has empty ends.
  function onRelayout(slot, graph, changes) {
    const chart = shown[slot];
    if (!chart) return;
    const zoom = [...chart.zoom];
    let moved = false;
    for (const change of Object.keys(changes)) {
      const [, name, letter, panel, what] = change.match(/^(([xy])axis(\d*))\.(range|autorange)/) ?? [];
      if (!name) continue;
      const axis = graph._fullLayout[name];
      const ends = axis.range.map((end) => Number(axis.r2c(end).toPrecision(axis.type === "date" ? 13 : 7)));
      zoom[2 * ((panel || 1) - 1) + (letter === "y")] = what === "range" ? ends.sort((a, b) => a - b) : null;
      moved = true;
    }
    if (!moved) return;
    chart.zoom = Array.from(zoom, (ends) => ends ?? null);
    ordc.set({ [`zoom.${chart.name}`]: zoomText(chart.zoom) });
  }

  // Redraws the lines that would hide each other side by side. A trace's `meta.nudges` has the pixels by which to
  // move some of its points, to the right and upward. Its data, which the hover box reads, stay true.
  function separateLines(graph) {
    for (const group of graph.querySelectorAll(".scatterlayer .trace")) {
      const trace = graph.data[group.__data__[0].trace.index];
      const [path, ...more] = trace?.meta?.nudges ? group.querySelectorAll(".js-line") : [];
      if (!path) continue;
      const [xAxis, yAxis] = [trace.xaxis, trace.yaxis].map((id) => graph._fullLayout[`${id[0]}axis${id.slice(1)}`]);
      const points = trace.x.map((x, number) => {
        const [right, up] = trace.meta.nudges[number] ?? [0, 0];
        return [xAxis.c2p(x) + right, yAxis.c2p(trace.y[number], true) - up];
      });
      // A browser cannot draw a path that a deep zoom has stretched so far, so Plotly's clipped one stays.
      if (more.length || !points.flat().every((pixel) => Math.abs(pixel) < MAX_PATH_PIXELS)) continue;
      path.setAttribute("d", `M${points.join("L")}`);
    }
  }

  function start() {
    let timer;
    const resized = new ResizeObserver(() => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        const differs = (frame) => sizeOf(frame) && `${sizeOf(frame)}` !== `${sentSizes[frame.dataset.slot]}`;
        if (frames().some(differs) && !ordc.isHeavy()) ordc.refresh(); // better label places are not worth heavy work
      }, RESIZE_PAUSE_MS);
    });
    for (const frame of frames()) {
      const plot = frame.querySelector(".plot");
      resized.observe(plot);
      // Plotly's own element appears some time after the page.
      const watcher = new MutationObserver(() => {
        const graph = plot.querySelector(".js-plotly-plot");
        if (!graph?.on) return;
        watcher.disconnect();
        graph.on("plotly_relayout", (changes) => onRelayout(frame.dataset.slot, graph, changes));
        ordc.hover(plot, graph);
        const tagMarkets = ordc.focus.start(plot, graph);
        const finish = () => {
          if (!graph.layout?.annotations) return; // the empty figure that a page starts with
          plot.style.setProperty("--legend", `${graph.layout.showlegend ? graph.layout.legend.maxheight - 12 : 0}px`);
          separateLines(graph);
          tagMarkets();
        };
        graph.on("plotly_afterplot", finish);
        finish();
      });
      watcher.observe(plot, { childList: true, subtree: true });
    }
  }

  // Opens or closes a chart's table view, and returns whether it is open.
  function toggleTable(slot) {
    const opened = !openTables.delete(slot);
    if (opened) openTables.add(slot);
    document.getElementById(`${slot}-table`).hidden = !opened;
    ordc.refresh();
    return opened;
  }

  // The controls are not printed, so the link is printed under each chart as the record of the assumptions.
  // Plotly's SVG layers get a viewBox, which lets the print stylesheet scale them to the paper.
  addEventListener("beforeprint", () => {
    for (const line of document.querySelectorAll(".paper-only")) line.textContent = location.href.slice(0, 600);
    for (const layer of document.querySelectorAll("svg.main-svg")) {
      layer.setAttribute("viewBox", `0 0 ${layer.getAttribute("width")} ${layer.getAttribute("height")}`);
    }
  });
  addEventListener("afterprint", () => {
    for (const layer of document.querySelectorAll("svg.main-svg")) layer.removeAttribute("viewBox");
  });

  ordc.charts = { start, show, hold, sizesAndTables, toggleTable };
})();
