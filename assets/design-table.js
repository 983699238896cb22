// Keeps the keyboard's focus on the same field of the editor's table when an edit reorders its rows.
// A field is known by its label, which names its requirement and step.
(() => {
  const table = document.getElementById("editor");
  let label = null; // of the field that has the focus, or had it until it was removed

  document.addEventListener("focusin", ({ target }) => (label = table.contains(target) ? target.ariaLabel : null));
  document.addEventListener("pointerdown", ({ target }) => table.contains(target) || (label = null));

  new MutationObserver(() => {
    const focused = document.activeElement;
    if (!label || focused.ariaLabel === label) return;
    const moved = [...table.querySelectorAll("[aria-label][data-action]")].find((field) => field.ariaLabel === label);
    const folded = moved?.closest("details");
    if (folded) folded.open = true;
    if (moved) moved.focus();
    else label = table.contains(focused) ? focused.ariaLabel : null; // it was renamed or removed
  }).observe(table, { subtree: true, childList: true, attributeFilter: ["aria-label"] });
})();
