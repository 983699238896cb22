// Places the handles of layouts/design_handles.py on the overlay, and reports drags and arrow keys.
// It knows only pixels and the chart's axes: the server turns a position into a value, and bounds it.
// It reads Plotly's private axis objects, as ordc-hover.js does.
(() => {
  const SLOT = "overlay";
  const DRAG_FROM_PIXELS = 3;
  const CAP_ACROSS = 0.72; // the share of the chart's width at which the cap's handle sits
  const SHIFT_PRESSES = 10;
  const PRESSES = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: SHIFT_PRESSES, PageDown: -SHIFT_PRESSES };
  const layer = document.getElementById("handles");
  let graph;
  let drag = null; // the handle's id, the pointer, and the gesture once it has moved
  let pointedAt = null; // the id of the handle under the mouse
  let awaitedKeys = 0;
  let isByKeyboard = true; // whether the focus came from a key, so that its handle's readout stays open

  const handles = () => [...layer.querySelectorAll(".handle")];
  const isAcross = (handle) => handle.ariaOrientation === "horizontal";
  const within = (value, low, high) => Math.min(Math.max(value, low), high);

  // An axis in the window's pixels: its two ends, and the conversions between a value and a pixel.
  function axisOf(letter) {
    const axis = graph._fullLayout[`${letter}axis`];
    const start = graph.getBoundingClientRect()[letter] + axis._offset;
    return {
      start,
      end: start + axis._length,
      pixel: (value) => start + axis.c2p(Number(value), true),
      value: (pixel) => axis.p2c(pixel - start),
    };
  }

  // Puts each handle at its point. One outside the view is hidden or, while in use, stays at the edge.
  function place() {
    if (!graph?._fullLayout?.xaxis?._length) return;
    const [x, y, origin] = [axisOf("x"), axisOf("y"), layer.getBoundingClientRect()];
    const focused = isByKeyboard ? document.activeElement.dataset.handle : null;
    const active = drag?.id ?? pointedAt ?? focused;
    for (const handle of handles()) {
      const { dataset } = handle;
      const at = { x: dataset.x ? x.pixel(dataset.x) : x.start + CAP_ACROSS * (x.end - x.start), y: y.pixel(dataset.y) };
      if (drag?.gesture && drag.id === dataset.handle) {
        const ends = drag.reach.map((isAcross(handle) ? x : y).pixel).sort((a, b) => a - b);
        at[drag.letter] = within(drag.pixel, ...ends);
      }
      const [left, top] = [within(at.x, x.start, x.end), within(at.y, y.start, y.end)];
      const isInView = Math.hypot(left - at.x, top - at.y) < 1;
      handle.style.translate = `${left - origin.x}px ${top - origin.y}px`;
      handle.toggleAttribute("data-shown", isInView || handle === document.activeElement);
      handle.toggleAttribute("data-active", dataset.handle === active);
      // The readout slides along its handle, so that it stays over the chart.
      handle.style.setProperty("--across", (left - x.start) / (x.end - x.start));
    }
    document.getElementById("out-of-view").hidden = !layer.querySelector(".handle:not([data-shown])");
    for (const cell of document.querySelectorAll("#editor input[data-arg]")) {
      cell.toggleAttribute("data-lit", cell.dataset.arg === active);
    }
  }

  // Handles may overlap, so a pointer means the one whose centre is nearest.
  function nearest({ clientX, clientY }) {
    const distance = (handle) => {
      const { x, y, width, height } = handle.getBoundingClientRect();
      return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
    };
    return handles().filter((handle) => "shown" in handle.dataset).sort((a, b) => distance(a) - distance(b))[0];
  }

  // Scrolls the column of controls, but never the page, to the cell of the handle in use.
  function revealCell() {
    const column = document.getElementById("controls");
    const cell = column.querySelector("[data-lit]")?.getBoundingClientRect();
    const top = Math.max(0, document.getElementById("index").getBoundingClientRect().bottom); // it stays over the rest
    if (cell && (cell.top < top || cell.bottom > innerHeight)) column.scrollTop += cell.top - (top + innerHeight) / 2;
  }

  function grab(event) {
    const handle = !drag && !event.button && nearest(event);
    if (!handle) return;
    event.preventDefault();
    const letter = isAcross(handle) ? "x" : "y";
    const { handle: id, from, to } = handle.dataset;
    const pixel = axisOf(letter).pixel(handle.dataset[letter]);
    drag = { id, letter, pixel, offset: pixel - event[letter], reach: [from, to], pointerId: event.pointerId };
    layer.setPointerCapture(event.pointerId);
    layer.dataset.dragging = letter;
    isByKeyboard = false;
    handle.focus({ preventScroll: true, focusVisible: false });
    place();
    revealCell();
  }

  function move(event) {
    if (!drag) {
      const handle = event.pointerType === "touch" ? null : nearest(event);
      pointedAt = handle?.dataset.handle ?? null;
      if (handle) layer.dataset.pointing = isAcross(handle) ? "x" : "y";
      return place();
    }
    const pixel = event[drag.letter] + drag.offset;
    if (event.pointerId !== drag.pointerId || Math.abs(pixel - drag.pixel) < (drag.gesture ? 0.5 : DRAG_FROM_PIXELS)) return;
    if (!drag.gesture) ordc.charts.hold(true);
    Object.assign(drag, { pixel, gesture: drag.gesture ?? {} });
    const { value } = axisOf(drag.letter);
    ordc.drag(drag.gesture, "drag", { arg: drag.id, value: `${value(pixel)} ${Math.abs(value(pixel + 1) - value(pixel))}` });
    place();
  }

  // Ends a drag. A cancelled one asks for no move at all, which gives the link from before it.
  function release(isCancelled) {
    if (!drag) return;
    const { id, gesture, pointerId } = drag;
    drag = null;
    if (layer.hasPointerCapture(pointerId)) layer.releasePointerCapture(pointerId);
    delete layer.dataset.dragging;
    if (gesture && isCancelled) ordc.drag(gesture, "drag", { arg: id, value: "" });
    if (gesture) ordc.charts.hold(false);
    place();
  }

  function onKey(event) {
    const id = event.target.dataset.handle;
    if (!(event.key in PRESSES) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (drag || (event.repeat && awaitedKeys)) return; // a held key must not run ahead of the server
    const presses = PRESSES[event.key] * (event.shiftKey ? SHIFT_PRESSES : 1);
    pointedAt = null;
    awaitedKeys++;
    ordc.drag({ undoStep: `keys on ${id}` }, "nudge", { arg: id, value: String(presses) });
    ordc.idle().then(() => awaitedKeys--);
  }

  function start() {
    layer.addEventListener("pointerdown", grab);
    layer.addEventListener("pointermove", move);
    layer.addEventListener("pointerup", ({ pointerId }) => pointerId === drag?.pointerId && release(false));
    layer.addEventListener("pointercancel", ({ pointerId }) => pointerId === drag?.pointerId && release(true));
    layer.addEventListener("pointerleave", () => ((pointedAt = null), place()));
    layer.addEventListener("keydown", onKey);
    layer.addEventListener("focusin", () => (place(), revealCell()));
    layer.addEventListener("focusout", () => setTimeout(place));
    document.addEventListener("keydown", ({ key }) => {
      isByKeyboard = key !== "Escape";
      if (key === "Escape") release(true);
      if (layer.contains(document.activeElement)) place();
    });
    new MutationObserver(place).observe(layer, { subtree: true, childList: true, attributeFilter: ["data-x", "data-y"] });

    // Plotly's own element appears some time after the page.
    const frame = document.getElementById(`${SLOT}-frame`);
    const watcher = new MutationObserver(findGraph);
    function findGraph() {
      graph = frame.querySelector(".js-plotly-plot");
      if (!graph?.on) return;
      watcher.disconnect();
      for (const name of ["plotly_afterplot", "plotly_relayout", "plotly_relayouting"]) graph.on(name, place);
      place();
    }
    watcher.observe(frame, { childList: true, subtree: true });
    findGraph();
    const resized = new ResizeObserver(place);
    for (const part of [frame, frame.querySelector("figcaption")]) resized.observe(part);
  }

  // A legend that came or went during a drag would resize the plot under the pointer.
  function keepPlotSize({ layout }) {
    layout.yaxis.domain = graph.layout.yaxis.domain;
    layout.showlegend &&= graph.layout.showlegend;
  }

  document.addEventListener("ordc:answer", ({ detail }) => {
    if (drag && detail.charts?.[SLOT]) keepPlotSize(detail.charts[SLOT].figure); // it is drawn after this event
  });
  start();
})();
