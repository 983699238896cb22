// The tab's one undo history, and how it outlasts a reload and a change of page. ordc.js explains the terms.
//
// A place is a link with what is needed to show it again: { address, kept, suggestion, page, queue }.
// A history is { undoStack, redoStack, lastUndoStep }. The stacks hold places, each with the name of the page on
// which its change was made (`madeOn`). A history is never changed, only replaced, so any earlier one can be put back.
(() => {
  const ordc = (window.ordc ??= {});
  const TAB_ITEM = "ordc-tab"; // in sessionStorage: the latest place and the history, without their kept parts
  const KEPT_ITEM = "ordc-kept"; // in sessionStorage: [digest, kept] pairs, the most needed first
  const MAX_UNDO_STEPS = 100;
  const MAX_SPARE_KEPT = 8; // versions that no step needs, but that an address in the browser's own history may name
  const MAX_STORED_CHARACTERS = 5e6; // what browsers give one site in a tab
  let storedDigests = null; // those that the latest save tried to store

  const digestOf = ({ address }) => address.match(/(?:^|&)kept=(\w+)$/)?.[1];

  // The history after a change from the place `from` to the address `to`. Changes in a row with the same `undoStep`
  // are one step, and that step is dropped if they end where they began.
  function withChange({ undoStack, lastUndoStep }, from, to, undoStep) {
    if (!undoStep || undoStep !== lastUndoStep) {
      return { undoStack: [...undoStack, from].slice(-MAX_UNDO_STEPS), redoStack: [], lastUndoStep: undoStep };
    }
    if (undoStack.at(-1)?.address === to) return { undoStack: undoStack.slice(0, -1), redoStack: [], lastUndoStep: null };
    return { undoStack, redoStack: [], lastUndoStep };
  }

  // The place to which Undo or Redo leads from `current`, and the history after it. Null if there is none.
  function step(history, current, backwards) {
    const [from, to] = backwards ? ["undoStack", "redoStack"] : ["redoStack", "undoStack"];
    const place = history[from].at(-1);
    if (!place) return null;
    const left = { ...current, madeOn: place.madeOn };
    return { place, history: { [from]: history[from].slice(0, -1), [to]: [...history[to], left], lastUndoStep: null } };
  }

  // An item of sessionStorage, or null. Storage is forbidden in some iframes, and where cookies are blocked.
  function read(item) {
    try {
      return JSON.parse(sessionStorage.getItem(item));
    } catch {
      return null;
    }
  }

  // Returns false if the storage is full or forbidden.
  function write(item, value) {
    try {
      sessionStorage.setItem(item, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }

  // Stores as many of the places' kept parts as fit, in order, and tells whether the first place's is among them.
  function storeKept(places) {
    const needed = new Map(places.filter(({ kept }) => kept).map((place) => [digestOf(place), place.kept]));
    const digests = `${[...needed.keys()]}`;
    if (!needed.size || digests === storedDigests) return true;
    storedDigests = digests;
    const spare = (read(KEPT_ITEM) ?? []).filter(([digest]) => !needed.has(digest)).slice(0, MAX_SPARE_KEPT);
    let characters = 0;
    const versions = [...needed, ...spare].filter(([, kept]) => (characters += kept.length) < MAX_STORED_CHARACTERS);
    while (versions.length && !write(KEPT_ITEM, versions)) versions.pop();
    return versions.length > 0 || !places[0].kept;
  }

  // Stores `tab`, which has the latest `place`, the `history` and anything else for the next page.
  // Returns false if the latest place's kept part would not outlast a reload.
  function save({ place, history: { undoStack, redoStack, lastUndoStep }, ...rest }) {
    const bare = (places) => places.map((each) => ({ ...each, kept: undefined }));
    const record = (latest, count) => ({
      ...rest,
      place: { ...latest, kept: undefined },
      history: {
        undoStack: bare(undoStack.slice(-count)),
        redoStack: bare(redoStack.slice(-count)),
        lastUndoStep: typeof lastUndoStep === "string" ? lastUndoStep : null,
      },
    });
    const isKept = storeKept([place, ...[...undoStack].reverse(), ...[...redoStack].reverse()]);
    const withoutFiles = { ...place, queue: place.queue.filter(({ action }) => !action?.data) };
    // When the storage is nearly full, unsent files are given up first, and then the older steps.
    for (const latest of [place, withoutFiles]) if (write(TAB_ITEM, record(latest, MAX_UNDO_STEPS))) return isKept;
    write(TAB_ITEM, record(withoutFiles, 1));
    return isKept;
  }

  // What `save` stored, or null, and the kept part of `address`. Steps whose kept part did not fit are left out.
  function load(address) {
    storedDigests = null; // another page may have stored others since
    const [tab, versions] = [read(TAB_ITEM), new Map(read(KEPT_ITEM) ?? [])];
    const filled = (place) => ({ ...place, kept: versions.get(digestOf(place)) ?? "" });
    const whole = (places) => places.map(filled).filter((place) => place.kept || !digestOf(place));
    if (tab) {
      tab.place = filled(tab.place);
      for (const stack of ["undoStack", "redoStack"]) tab.history[stack] = whole(tab.history[stack]);
    }
    return { tab, kept: filled({ address }).kept };
  }

  ordc.history = { EMPTY: { undoStack: [], redoStack: [], lastUndoStep: null }, withChange, step, save, load, read, write };
})();
