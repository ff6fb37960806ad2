// Folding and search for the block table and the block diagram. What the reader has folded or
// typed outlasts a refresh of the figures.
(() => {
  "use strict";

  const states = new Map();
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

  function stateOf(tree) {
    const name = tree.dataset.tree;
    if (!states.has(name)) states.set(name, { query: "", foldAll: "folded" in tree.dataset, chosen: new Map() });
    return states.get(name);
  }

  // Entries come parents first. Each knows its parent, and whether the search found it or something in it.
  function entriesOf(tree, query) {
    const above = [];
    return [...tree.querySelectorAll("[data-depth]")].map((element) => {
      const depth = Number(element.dataset.depth), { id } = element.dataset;
      const found = query !== "" && plain(`${element.querySelector("[data-name], a").textContent} ${id}`).includes(query);
      const entry = { element, id, depth, found, parent: above[depth - 1] };
      above[depth] = entry;
      for (let holder = entry.parent; found && holder; holder = holder.parent) holder.holdsFound = true;
      return entry;
    });
  }

  function show(tree) {
    const state = stateOf(tree), query = plain(state.query);
    const entries = entriesOf(tree, query);
    for (const entry of entries) {
      const { element, parent } = entry;
      const byDefault = query ? Boolean(entry.holdsFound) : entry.depth === 0 || !state.foldAll;
      entry.open = state.chosen.get(entry.id) ?? byDefault;
      element.classList.toggle("found", entry.found);
      if (element.tagName === "DETAILS") element.open = entry.open;
      if (element.tagName !== "TR") continue;
      const wanted = !query || entry.found || entry.holdsFound || state.chosen.get(parent?.id);
      element.hidden = !wanted || Boolean(parent && (parent.element.hidden || !parent.open));
      element.querySelector(".tree-fold")?.setAttribute("aria-expanded", entry.open);
    }
    tree.querySelector("[data-no-match]").hidden = !query || entries.some((entry) => entry.found);
  }

  function showAll() {
    for (const tree of document.querySelectorAll("[data-tree]:not([data-ready])")) {
      tree.dataset.ready = "";
      const search = tree.querySelector("[data-find]");
      if (search) search.value = stateOf(tree).query;
      show(tree);
    }
  }

  document.addEventListener("input", (event) => {
    if (!event.target.matches("[data-find]")) return;
    const tree = event.target.closest("[data-tree]");
    Object.assign(stateOf(tree), { query: event.target.value, chosen: new Map() });
    show(tree);
  });

  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("[data-find]")) return;
    event.target.closest("[data-tree]").querySelector(".found :is(summary, a)")?.focus();
    event.preventDefault();
  });

  document.addEventListener("click", (event) => {
    const tree = event.target.closest("[data-tree]");
    const control = event.target.closest("a, .tree-fold, summary, [data-fold-all], [data-unfold-all]");
    if (!tree || !control || control.tagName === "A") return;
    event.preventDefault();
    const state = stateOf(tree), entry = control.closest("[data-depth]");
    if (entry) {
      state.chosen.set(entry.dataset.id, !(entry.open ?? control.getAttribute("aria-expanded") === "true"));
    } else {
      Object.assign(state, { query: "", foldAll: "foldAll" in control.dataset, chosen: new Map() });
      tree.querySelector("[data-find]").value = "";
    }
    show(tree);
  });

  document.addEventListener("htmx:afterSwap", showAll);
  showAll();
})();
