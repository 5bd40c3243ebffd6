// A tap on a chart shows it at full size, where it can be scrolled and zoomed.
document.addEventListener("DOMContentLoaded", () => {
  const images = document.querySelectorAll("article figure img");
  if (!images.length) return;
  const dialog = document.createElement("dialog");
  dialog.className = "enlarged";
  dialog.innerHTML = "<button>Close</button><img>";
  dialog.addEventListener("click", () => dialog.close());
  for (const image of images) {
    const open = (event) => {
      event.preventDefault();
      Object.assign(dialog.querySelector("img"), { src: image.src, alt: image.alt });
      document.body.append(dialog);
      dialog.showModal();
    };
    const button = document.createElement("button");
    button.className = "enlarge";
    button.textContent = "Enlarge";
    button.addEventListener("click", open);
    image.addEventListener("click", open);
    image.closest("figure").querySelector("figcaption").prepend(button);
  }
});
