// Sends a back cast's files to callbacks/http/uploads.py.
// It uses XMLHttpRequest, because fetch reports no upload progress.
(() => {
  const byId = (id) => document.getElementById(id);
  let request = null;
  let lastFiles = [];

  function showProgress(words, share) {
    byId("upload-progress").hidden = !words;
    ordc.server.showProgress(byId("upload-progress"), words, share);
  }

  function refuse({ error, elsewhere }, canRepeat = false) {
    byId("upload-repeat").hidden = !canRepeat;
    byId("upload-refusal").textContent = `${error} The last result is kept.`;
    if (elsewhere) ordc.view.say([error, elsewhere], "error");
  }

  // The server has kept the files, and the page's picker asks which of their columns or rows to use.
  async function ask(question) {
    ordc.set({ upload_question: question });
    await ordc.idle();
    byId("history-picker")?.querySelector("select").focus();
  }

  function clearRefusal() {
    byId("upload-refusal").textContent = "";
    byId("upload-repeat").hidden = true;
  }

  function send(files) {
    if (!files.length) return;
    request?.abort();
    lastFiles = files;
    ordc.view.say([]);
    clearRefusal();
    const { maxBytes, maxFiles, tooLarge } = byId("upload-files").dataset;
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    if (bytes > Number(maxBytes) || files.length > Number(maxFiles)) return refuse({ error: tooLarge });

    const form = new FormData();
    for (const file of files) form.append("file", file);
    const own = (request = new XMLHttpRequest());
    own.open("POST", `${ordc.root()}upload`);
    own.responseType = "json";
    const onLost = () => refuse({ error: "The upload did not get through." }, true);
    const job = ordc.server.newJob(showProgress, () => {
      own.abort();
      onLost();
    });
    for (const header of Object.entries(job.headers)) own.setRequestHeader(...header);
    own.upload.onprogress = ({ loaded, total }) =>
      showProgress(`Sending, ${Math.floor((100 * loaded) / total)}%`, loaded / total);
    own.upload.onload = () => {
      showProgress("Reading…");
      job.follow();
    };
    own.onloadend = () => {
      job.stop();
      showProgress("");
    };
    own.onerror = onLost;
    own.onload = () => {
      const answer = own.response ?? {};
      if (answer.token) ordc.act("uploaded", { value: answer.token });
      else if (answer.question) ask(answer.question);
      else if (answer.error) refuse(answer, own.status >= 500);
      else if (own.status === 413) refuse({ error: "That is more than this server accepts in one upload." });
      else refuse({ error: "The server could not take the upload." }, true);
    };
    showProgress("Sending, 0%", 0);
    own.send(form);
  }

  document.addEventListener("change", ({ target }) => {
    if (target.id !== "upload-files") return;
    send([...target.files]);
    target.value = "";
  });

  document.addEventListener("click", ({ target }) => {
    if (target.id === "upload-cancel") {
      request?.abort();
      ordc.view.say(["The upload was cancelled. The last result is kept."]);
    }
    if (target.id === "upload-repeat") send(lastFiles);
  });

  document.addEventListener("ordc:answer", ({ detail }) => {
    if (byId("uploader") && ["uploaded", "event"].includes(detail.acted)) clearRefusal();
  });

  for (const kind of ["dragover", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!byId("uploader") || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (kind === "drop") send([...event.dataTransfer.files]);
    });
  }
})();
