// Brings the picker of layouts/components/picker.py into view when a file raises a question.
document.addEventListener("ordc:answer", async ({ detail }) => {
  const name = detail.acted?.match(/^(?:open|paste|read)\b-?(.*)$/)?.[1];
  if (name === undefined) return;
  await ordc.idle();
  const question = document.querySelector(`[id$="${name}-question"]`);
  question?.nextElementSibling.scrollIntoView({ block: "center" });
});
