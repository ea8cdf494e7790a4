// Lets a file be dropped on its field, and shows that a long import is at work.

for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input");
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("dragging");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("dragging"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("dragging");
    const [file] = event.dataTransfer.files;
    if (!file) return;
    const one = new DataTransfer();
    one.items.add(file);
    input.files = one.files;
    input.form.requestSubmit();
  });
}

for (const form of document.querySelectorAll("[data-shows-progress]")) {
  const show = (busy) => {
    form.querySelector("progress").hidden = !busy;
    form.querySelector("button").disabled = busy;
  };
  form.addEventListener("submit", () => show(true));
  window.addEventListener("pageshow", () => show(false)); // after the browser's Back
}
