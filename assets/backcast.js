// Sends a back cast's files to callbacks/http/uploads.py.
// It uses XMLHttpRequest, because fetch reports no upload progress.
(() => {
  const ordc = (window.ordc ??= {});
  const byId = (id) => document.getElementById(id);
  const UPLOADS_ITEM = "ordc-uploads"; // in sessionStorage
  let uploads = []; // all of this tab's: each one's token and name, and the address that last showed it
  let refusedAt = null; // the link for which a refusal is on show
  let request = null;
  let lastFiles = [];

  // The link names only the upload that is shown, so the tab lists them all, to show one again or delete them.
  // Where storage is forbidden, the list lasts as long as the page.
  function updateUploads(change) {
    uploads = change(ordc.history.read(UPLOADS_ITEM) ?? uploads);
    ordc.history.write(UPLOADS_ITEM, uploads);
  }

  const lastShown = () => uploads.findLast((upload) => "address" in upload);

  function followUploads({ acted, address }) {
    const token = ordc.link().match(/(?:^|&)upload=([\w-]+)/)?.[1];
    updateUploads((all) => {
      if (acted === "forget") return [];
      if (!token) return all;
      const shown = { name: "your files", ...all.find((upload) => upload.token === token), token, address };
      return [...all.filter((upload) => upload.token !== token), shown];
    });
    byId("upload-aside").hidden = Boolean(token) || !lastShown();
    byId("upload-aside").querySelector("b").textContent = lastShown()?.name ?? "";
  }

  ordc.tools = {
    ...ordc.tools,
    forget: (button) => ordc.act("forget", { value: uploads.map(({ token }) => token).join(" ") }, button),
    "show-again": (button) => ordc.act("show-again", { value: lastShown().token, arg: lastShown().address }, button),
  };

  function showProgress(words, share) {
    byId("upload-progress").hidden = !words;
    ordc.server.showProgress(byId("upload-progress"), words, share);
  }

  function refuse({ error, elsewhere }, canRepeat = false) {
    byId("upload-repeat").hidden = !canRepeat;
    byId("upload-refusal").textContent = `${error} The last result is kept.`;
    refusedAt = ordc.link();
    byId("uploader").scrollIntoView({ block: "nearest" });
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
      const name = files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
      const token = answer.token ?? answer.held;
      if (token) updateUploads((all) => [...all, { token, name }]);
      if (answer.token) ordc.act("uploaded", { value: answer.token });
      else if (answer.question) ask(answer.question);
      else if (answer.error) refuse(answer, own.status >= 500);
      else if (own.status === 413) refuse({ error: "That is more than this server accepts in one upload." });
      else refuse({ error: "The server could not take the upload." }, true);
    };
    showProgress("Sending, 0%", 0);
    byId("uploader").scrollIntoView({ block: "nearest" }); // files can be dropped anywhere on the page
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
    if (!byId("uploader")) return;
    if (detail.acted || ordc.link() !== refusedAt) clearRefusal();
    followUploads(detail);
  });

  for (const kind of ["dragover", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!byId("uploader") || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (kind === "drop") send([...event.dataTransfer.files]);
    });
  }
})();
