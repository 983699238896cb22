// Which keys a link from one page to another carries. `from` is a place, as in ordc-history.js.
(() => {
  const ordc = (window.ordc ??= {});

  // "event=<name>" if the navigation opens this page on a real event and the visitor has chosen no history yet.
  // Dates and zooms count as a choice, since they belong to the history for which they were set.
  function firstEvent(path, from) {
    const name = document.querySelector(`nav a[data-page="${path}"]`)?.dataset.event;
    const hasChosen = /(^|&)(event=|upload=|from_date=|to_date=|zoom\.backcast-)/.test(ordc.link(from));
    return name && !hasChosen ? `event=${encodeURIComponent(name)}` : "";
  }

  // A page that looks at one market opens on a suggested market and reserve level, unless the visitor has chosen
  // them; see ordc/views/suggestion.py. The key `suggested` lists those that are no choice, and links to the other
  // pages drop them. Returns the parts to add to the link to `path`, whose own keys are `named`, and the keys to drop.
  function suggestedKeys(path, named, from) {
    const current = new URLSearchParams(from.address);
    const listed = current.get("suggested")?.split(",") ?? [];
    const keys = ["market", "at_mw"].filter((key) => listed.includes(key) && !named.has(key));
    const atFirst = document.querySelector(`nav a[data-page="${path}"]`)?.dataset.suggestion;
    const isEmbed = [path, document.getElementById("content")?.dataset.path].some((page) => page?.startsWith("embed"));
    if (!atFirst && !isEmbed) return { added: [], dropped: ["suggested", ...keys] };
    const isOpen = (key) => !named.has(key) && !current.has(key);
    const suggestion = atFirst && isOpen("market") ? (from.suggestion ?? JSON.parse(atFirst)) : {};
    const filled = Object.keys(suggestion).filter(isOpen);
    const added = filled.map((key) => `${key}=${encodeURIComponent(suggestion[key])}`);
    if (keys.length || filled.length) added.push(`suggested=${[...new Set([...keys, ...filled])]}`);
    return { added, dropped: ["suggested"] };
  }

  // The query for the page `path`: its own keys, which `query` gives, and the other keys of the place `from`.
  function carriedTo(path, query, from) {
    const named = new URLSearchParams(query);
    const { added, dropped } = suggestedKeys(path, named, from);
    const isCarried = (key) => !named.has(key) && !dropped.includes(key);
    const carried = from.address.split("&").filter((part) => isCarried(part.split("=")[0]));
    return [query || firstEvent(path, from), ...added, ...carried].filter(Boolean).join("&");
  }

  ordc.links = { carriedTo };
})();
