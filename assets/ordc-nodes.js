// The Dash component that draws the nodes of layouts/components/nodes.py. Text is never read as HTML.
(() => {
  const FIELDS = new Set(["input", "select", "textarea"]);

  // A React ref that writes the server's value into a field. It leaves the field alone while the visitor types
  // in it, and while it holds refused text and the server's value has not changed.
  const fillField = (value, checked) => (field) => {
    if (!field) return;
    if (field.dataset.value !== String(value)) field.ariaInvalid = null;
    field.dataset.value = value;
    if (field.dataset.typing || field.ariaInvalid) return;
    if (checked !== undefined) field.checked = checked;
    else if (field.value !== value) field.value = value;
  };

  // The `start` tag comes last in a page, and starts the first redraw once the layout is drawn.
  function Start() {
    React.useEffect(() => void requestAnimationFrame(window.ordc.start), []);
    return null;
  }

  function draw(node) {
    if (!Array.isArray(node)) return node;
    const [selector, attributes, ...children] = node;
    const [tag, ...classes] = selector.split(".");
    if (tag === "start") return React.createElement(Start);
    const props = { ...attributes };
    if (classes.length) props.className = classes.join(" ");
    if (props["data-set"]) props["data-set"] = JSON.stringify(props["data-set"]);
    if ("data-page" in props) props.href = window.ordc.href(props["data-page"]);
    if (FIELDS.has(tag) && ("value" in props || "checked" in props)) {
      props.ref = fillField(props.value, props.checked);
      delete props.value;
      delete props.checked;
    }
    return React.createElement(tag || React.Fragment, props, ...children.map(draw));
  }

  window.ordc_components = { Nodes: ({ node }) => draw(node) };
})();
