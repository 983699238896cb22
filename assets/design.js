// The Design page's import form. It sends pasted cells, and passes the text that picks one of a table's curves
// as the `arg` of both the `paste` and the `open` action.
(() => {
  const byId = (id) => document.getElementById(id);

  document.addEventListener("input", ({ target }) => {
    if (target.id === "pick") document.querySelector("[data-action=open]").dataset.arg = target.value;
  });

  document.addEventListener("click", ({ target }) => {
    if (target.id === "import-pasted") ordc.act("paste", { arg: byId("pick").value, value: byId("pasted").value });
  });

  // The form is at the foot of the page, so scroll up to the imported curve.
  document.addEventListener("ordc:answer", ({ detail }) => {
    if (["open", "paste"].includes(detail.acted) && byId("import")) scrollTo({ top: 0 });
  });
})();
