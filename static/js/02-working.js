// Says that the server is at work, whenever a page or a part of one takes long enough to wonder.
(() => {
  "use strict";

  const patience = 700;
  const waiting = new Set();
  let timer = 0;

  function show(visible) {
    const notice = document.getElementById("working");
    if (notice) notice.hidden = !visible;
  }

  function begin(request) {
    if (waiting.size === 0) timer = setTimeout(() => show(true), patience);
    waiting.add(request);
  }

  function end(request) {
    waiting.delete(request);
    if (waiting.size > 0) return;
    clearTimeout(timer);
    show(false);
  }

  document.addEventListener("htmx:beforeSend", ({ detail: { xhr } }) => {
    begin(xhr);
    // htmx's own event is lost if the element that asked has been swapped out.
    xhr.addEventListener("loadend", () => end(xhr));
  });

  // Nothing tells a page that a download has begun, so the notice would stay for ever.
  const downloads = "[download], [data-download]";

  window.navigation?.addEventListener("navigate", (event) => {
    if (!event.sourceElement || event.sourceElement.matches(downloads) || event.destination.sameDocument) return;
    if (new URL(event.destination.url).origin !== location.origin) return;
    begin(event);
    event.signal.addEventListener("abort", () => end(event));
    // The Back button may bring this page back as it was left.
    addEventListener("pagehide", () => end(event), { once: true });
  });
})();
