// A method's inputs travel in the URL, so that it can be shared. Lists too long for one are posted.
(() => {
  document.addEventListener("submit", ({ target: form }) => {
    if (!form.dataset.postPast) return;
    const tooLong = new URLSearchParams(new FormData(form)).toString().length > Number(form.dataset.postPast);
    form.method = tooLong ? "post" : "get";
    form.elements._csrf.disabled = !tooLong;
  });
})();
