// Sends a back cast's files to callbacks/http/uploads.py.
// It uses XMLHttpRequest, because fetch reports no upload progress.
(() => {
  const byId = (id) => document.getElementById(id);
  let request = null;
  let lastFiles = [];
  let lastKeys = {};
  let heldUpload = null; // the token and keys of files that wait on the server for a choice of rows

  function showProgress(words, share) {
    byId("upload-progress").hidden = !words;
    ordc.server.showProgress(byId("upload-progress"), words, share);
  }

  function refuse({ error, headers = [], found = {} }, canRepeat = false) {
    byId("upload-repeat").hidden = !canRepeat;
    byId("upload-refusal").textContent = `${error} The last result is kept.`;
    byId("upload-columns").hidden = headers.length < 2;
    byId("upload-columns").querySelectorAll("select").forEach((list, number) => {
      list.replaceChildren(...headers.map((header) => new Option(header, header)));
      list.value = found[list.name.replace("column_", "")] ?? headers[number];
    });
  }

  function askForRows({ error, held, rows }, keys) {
    heldUpload = { token: held, keys };
    byId("upload-refusal").textContent = error;
    byId("upload-rows").hidden = false;
    const list = byId("upload-rows").querySelector("select");
    list.replaceChildren(...rows.map(([value, caption]) => new Option(caption, value)));
    list.focus();
  }

  function clearQuestions() {
    byId("upload-refusal").textContent = "";
    byId("upload-columns").hidden = byId("upload-rows").hidden = byId("upload-repeat").hidden = true;
  }

  const showUpload = (token, keys) => ordc.act("uploaded", { value: token, arg: `${new URLSearchParams(keys)}` });

  function send(files, keys = {}) {
    if (!files.length) return;
    request?.abort();
    [lastFiles, lastKeys] = [files, keys];
    ordc.view.say([]);
    clearQuestions();
    const { maxBytes, maxFiles, tooLarge } = byId("upload-files").dataset;
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    if (bytes > Number(maxBytes) || files.length > Number(maxFiles)) return refuse({ error: tooLarge });

    const form = new FormData();
    for (const [key, value] of Object.entries(keys)) form.append(key, value);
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
      if (answer.token) showUpload(answer.token, keys);
      else if (answer.held) askForRows(answer, keys);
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
    if (target.id === "upload-repeat") send(lastFiles, lastKeys);
    if (target.id === "upload-choose") {
      const list = byId("upload-rows").querySelector("select");
      showUpload(heldUpload.token, { ...heldUpload.keys, [list.name]: list.value });
    }
    if (target.id !== "upload-again") return;
    const lists = [...byId("upload-columns").querySelectorAll("select")];
    send(lastFiles, Object.fromEntries(lists.map((list) => [list.name, list.value])));
  });

  document.addEventListener("ordc:answer", ({ detail }) => {
    if (byId("uploader") && ["uploaded", "event"].includes(detail.acted)) clearQuestions();
  });

  for (const kind of ["dragover", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!byId("uploader") || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (kind === "drop") send([...event.dataTransfer.files]);
    });
  }
})();
