// Lists every curve's value under the pointer, highest first, and opens a curve's page on a click.
// After a tap the list stays, with a link to that page.
//
// Plotly's own hover reads only a trace's points, so it cannot give a price between two of them. This uses
// Plotly's private axis objects: `_offset` and `_length` in pixels, and the conversions d2c (data to number),
// p2c (pixel to number) and c2p (number to pixel). A trace's `meta` has its name, colour, link and `units`:
// a [unit, decimals] pair for x, and one for y. Where x is a share, `mwPerX` turns it into the curve's own MW.
(() => {
  const ordc = (window.ordc ??= {});
  const NEAR_PIXELS = 10;
  const DOUBLE_CLICK_MS = 300;
  const MAX_ROWS = 22;
  const OWN_TARGETS = ".modebar, button, [data-market], .tip a, #handles"; // what is in a chart and has a click of its own

  // Interpolates a line at x. Exactly on a jump it takes the first point, a demand curve's higher price.
  function valueAt(xs, ys, x) {
    if (!(x >= xs[0] && x <= xs.at(-1))) return NaN;
    const next = xs.findIndex((other) => other >= x);
    if (xs[next] === x) return ys[next] ?? NaN;
    const [y0, y1] = [ys[next - 1] ?? NaN, ys[next] ?? NaN];
    return y0 + ((y1 - y0) * (x - xs[next - 1])) / (xs[next] - xs[next - 1]);
  }

  function formatValue(value, [unit, digits]) {
    const text = Math.abs(value).toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
    return (value < 0 && /[1-9]/.test(text) ? "−" : "") + (unit === "$" ? `$${text}` : `${text}${unit.startsWith("% ") ? "" : " "}${unit}`);
  }

  const numericXs = new WeakMap(); // each trace's x values as numbers, since times come as text

  // What is under the pointer: the tooltip's heading (`head`), a row for each curve, where to draw the vertical
  // `line`, and the row of the `nearest` curve, if one is close enough to click.
  function readCurves(graph, event) {
    const box = graph.getBoundingClientRect();
    const rows = [];
    let head, line;
    for (const trace of graph.data.filter(({ meta }) => meta)) {
      const [xAxis, yAxis] = [trace.xaxis, trace.yaxis].map((id) => graph._fullLayout[`${id[0]}axis${id.slice(1)}`]);
      const [across, down] = [event.clientX - box.left - xAxis._offset, event.clientY - box.top - yAxis._offset];
      if (across < 0 || across > xAxis._length || down < 0 || down > yAxis._length) continue;
      if (!numericXs.has(trace.x)) numericXs.set(trace.x, trace.x.map((x) => xAxis.d2c(x)));
      const { stacked, units } = trace.meta;
      // A stacked band is a polygon: its top edge from left to right, then its bottom edge back.
      const count = stacked ? trace.x.length / 2 : trace.x.length;
      const xs = numericXs.get(trace.x).slice(0, count);
      const [before, after] = [xAxis.p2c(across - 2), xAxis.p2c(across + 2)];
      // x is rounded to about a pixel's width, and the values are those at the rounded x.
      const step = Math.max(10 ** Math.ceil(Math.log10((after - before) / 8)), 10 ** -units[0][1]);
      const x = xAxis.type === "date" ? nearestTime(xs, before, after) : +(Math.round(xAxis.p2c(across) / step) * step).toPrecision(12);
      const top = valueAt(xs, trace.y, x);
      if (Number.isNaN(top)) continue;
      const value = stacked ? top - valueAt(xs, trace.y.slice(count).reverse(), x) : top;
      // The distance to the curve allows 5 pixels to each side, so that a vertical jump can be clicked too.
      const reach = [across - 5, across + 5].map((pixel) => yAxis.c2p(valueAt(xs, trace.y, xAxis.p2c(pixel)), true));
      const heights = [yAxis.c2p(top, true), ...reach.filter(Number.isFinite)];
      let distance = Math.max(0, Math.min(...heights) - down, down - Math.max(...heights));
      if (trace.meta.market && distance <= 2 * NEAR_PIXELS) distance = distanceAsDrawn(trace, xs, [xAxis, yAxis], across, down);
      rows.push({ ...trace.meta, x, value, distance: stacked ? Infinity : distance });
      head ??= xAxis.type === "date" ? new Date(x).toISOString().slice(0, 16).replace("T", " ") : formatValue(x, units[0]);
      line = { left: xAxis._offset + across, top: yAxis._offset, height: yAxis._length };
    }
    const nearest = rows.filter(({ distance }) => distance <= NEAR_PIXELS).sort((a, b) => a.distance - b.distance)[0];
    return { head, line, nearest, rows: rows.sort((a, b) => b.value - a.value) };
  }

  // The pixels from the pointer to a line as it is drawn, which tells apart lines that stand side by side.
  function distanceAsDrawn({ y: ys, meta }, xs, [xAxis, yAxis], across, down) {
    const drawn = (number) => {
      const [right, up] = meta.nudges?.[number] ?? [0, 0];
      return [xAxis.c2p(xs[number]) + right - across, yAxis.c2p(ys[number], true) - up - down];
    };
    const [from, to] = [xAxis.p2c(across - 2 * NEAR_PIXELS), xAxis.p2c(across + 2 * NEAR_PIXELS)];
    let least = Infinity;
    for (let number = 1; number < xs.length && xs[number - 1] <= to; number++) {
      if (xs[number] < from) continue;
      const [[x0, y0], [x1, y1]] = [drawn(number - 1), drawn(number)];
      const [dx, dy] = [x1 - x0, y1 - y0];
      const share = Math.max(0, Math.min(1, -(x0 * dx + y0 * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.hypot(x0 + share * dx, y0 + share * dy);
      if (distance < least) least = distance; // false at a gap, which has no number
    }
    return least;
  }

  const nearestTime = (xs, before, after) => xs.find((x) => x >= (before + after) / 2 && x <= after) ?? (before + after) / 2;

  function element(tag, className, ...children) {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...children);
    return made;
  }

  // The page that explains a curve at the reserve under the pointer.
  function pageOf(curve) {
    const mwPerX = curve.units[0][0] === "GW" ? 1000 : curve.mwPerX;
    return curve.link + (mwPerX ? `&at_mw=${Number((mwPerX * curve.x).toFixed(2))}` : "");
  }

  function invitationTo(curve, pointerType) {
    if (pointerType !== "touch") return element("small", "", `Click to explain ${curve.name}`);
    const link = Object.assign(element("a", "", `Explain ${curve.name}`), { href: ordc.href(pageOf(curve)) });
    link.dataset.page = pageOf(curve);
    return link;
  }

  // Adds the tooltip and the click to one chart. `plot` is the container of Plotly's element, `graph`.
  ordc.hover = (plot, graph) => {
    const [tip, rule] = [element("div", "tip"), element("div", "rule")];
    const hide = () => {
      tip.hidden = rule.hidden = true;
      ordc.focus.pointAtLine("");
    };
    hide();
    plot.append(rule, tip);
    plot.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && hide());
    plot.addEventListener("pointercancel", hide); // the finger is scrolling the page
    document.addEventListener("pointerdown", ({ target }) => plot.contains(target) || tip.hidden || hide());
    document.addEventListener("ordc:answer", hide);

    // A browser follows a tap with a made-up mouse press, which Plotly would count as a second click.
    let lastPointerType;
    plot.addEventListener("pointerdown", ({ pointerType }) => (lastPointerType = pointerType), true);
    plot.addEventListener("mousedown", (event) => lastPointerType === "touch" && event.stopPropagation(), true);

    const showTip = (event) => {
      if (tip.contains(event.target)) return;
      const { head, line, nearest, rows } = readCurves(graph, event);
      plot.classList.toggle("clickable", Boolean(nearest?.link));
      if (!rows.length || event.target.closest(OWN_TARGETS)) return hide();
      ordc.focus.pointAtLine((event.pointerType !== "touch" && !event.buttons && nearest?.market) || "");
      const lines = rows.slice(0, MAX_ROWS).map((row) => {
        const key = element("i", "");
        key.style.background = row.color;
        const name = row.mwPerX ? `${row.name}, ${formatValue(row.x * row.mwPerX, ["MW", 0])}` : row.name;
        return element("div", row === nearest ? "near" : "", key, element("span", "", name), formatValue(row.value, row.units[1]));
      });
      const invitation = nearest?.link && !plot.closest(".embed") ? [invitationTo(nearest, event.pointerType)] : [];
      if (rows.length > MAX_ROWS) lines.push(element("small", "", `and ${rows.length - MAX_ROWS} lower`));
      tip.replaceChildren(element("strong", "", head), ...lines, ...invitation);
      tip.hidden = rule.hidden = false;
      const fitsRight = line.left + 16 + tip.offsetWidth < plot.clientWidth;
      const left = Math.max(0, fitsRight ? line.left + 16 : line.left - 16 - tip.offsetWidth);
      const top = Math.max(0, Math.min(line.top + 20, plot.clientHeight - tip.offsetHeight));
      Object.assign(tip.style, { left: `${left}px`, top: `${top}px` });
      Object.assign(rule.style, { left: `${line.left}px`, top: `${line.top}px`, height: `${line.height}px` });
    };
    plot.addEventListener("pointermove", showTip);
    plot.addEventListener("pointerdown", showTip, true);

    // A drag zooms and a double click resets the zoom, so neither may open a page.
    let pressed, timer;
    plot.addEventListener("pointerdown", (event) => {
      const isSecondClick = timer !== undefined;
      clearTimeout(timer);
      timer = undefined;
      pressed = isSecondClick || event.button || event.pointerType === "touch" || event.target.closest(OWN_TARGETS) ? null : event;
    }, true);
    document.addEventListener("pointerup", (event) => {
      const isClick = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < 5;
      const curve = isClick && !plot.closest(".embed") && readCurves(graph, pressed).nearest;
      pressed = null;
      if (!curve?.link) return;
      timer = setTimeout(() => ordc.idle().then(() => (location.href = ordc.href(pageOf(curve)))), DOUBLE_CLICK_MS);
    }, true);
  };
})();
