// Loads the editor's scripts when a page first shows it, and runs Design's import form. The form sends pasted cells,
// and passes the text that picks one of a table's curves as the `arg` of both the `paste` and the `open` action.
(() => {
  const byId = (id) => document.getElementById(id);

  document.addEventListener("ordc:answer", function loadEditor({ detail }) {
    if (!detail.panels?.editor) return;
    document.removeEventListener("ordc:answer", loadEditor);
    for (const name of ["design-handles", "design-table"]) {
      document.head.append(Object.assign(document.createElement("script"), { src: `${ordc.root()}assets/${name}.js` }));
    }
  });

  // On Compare the table opens under the list, which is at the foot of the first screen, so scroll to it.
  document.addEventListener("change", ({ target }) => {
    if (target.dataset.control !== "edit_market" || !target.value || byId("editor").firstChild) return;
    const opened = new ResizeObserver(() => {
      if (!byId("editor").firstChild) return;
      opened.disconnect();
      const [column, top] = [byId("controls"), target.getBoundingClientRect().top];
      if (column.offsetParent) column.scrollTop += top - byId("index").getBoundingClientRect().bottom - 8;
      else target.scrollIntoView(); // a phone has one column
    });
    opened.observe(byId("editor"));
  });

  document.addEventListener("input", ({ target }) => {
    if (target.id === "pick") document.querySelector("[data-action=open]").dataset.arg = target.value;
  });

  document.addEventListener("click", ({ target }) => {
    if (target.id === "import-pasted") ordc.act("paste", { arg: byId("pick").value, value: byId("pasted").value });
  });

  // The form is at the foot of the page, so scroll up to the imported curve, unless it awaits an answer.
  document.addEventListener("ordc:answer", ({ detail }) => {
    if (!["open", "paste", "read-curve"].includes(detail.acted) || !byId("import")) return;
    ordc.idle().then(() => byId("curve-picker") || scrollTo({ top: 0 }));
  });
})();
