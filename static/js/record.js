// Small helps for the forms, such as more rows and a search box for long lists. They work without it.
(() => {
  "use strict";

  const searchAbove = 40;

  function addRow(rows) {
    const index = rows.children.length;
    if (index >= Number(rows.dataset.most)) return;
    const last = rows.lastElementChild;
    const row = last.cloneNode(true);
    const renumber = (name) => name.replace(/_\d+$/, `_${index}`);
    row.querySelector("legend").textContent = `Row ${index + 1}`;
    for (const error of row.querySelectorAll(".field-error")) error.remove();
    for (const label of row.querySelectorAll("label")) label.htmlFor = renumber(label.htmlFor);
    for (const control of row.querySelectorAll("input, select")) {
      control.id = renumber(control.id);
      control.name = renumber(control.name);
      control.value = control.matches("select") ? last.querySelector("select").value : "";
      control.removeAttribute("aria-invalid");
      control.removeAttribute("aria-describedby");
    }
    rows.append(row);
    row.querySelector("select").focus();
  }

  document.addEventListener("click", (event) => {
    if (event.target.closest("[data-add-row]")) addRow(document.getElementById("result-rows"));
  });

  // A new program's reporting age of 12 is meant in months, and must not pass for 12 hours.
  document.addEventListener("change", ({ target }) => {
    const age = target.name === "time_unit" && target.form.elements.age_0;
    if (age && age.value === "12" && !/^months?$/i.test(target.value.trim())) age.value = "";
  });

  function addSearch(list) {
    const choices = [...list.querySelectorAll("option, .choice")];
    if (choices.length <= searchAbove || list.previousElementSibling?.matches(".find-choice")) return;
    const search = Object.assign(document.createElement("input"), {
      type: "search", className: "find-choice", placeholder: "Type to narrow the list", autocomplete: "off",
    });
    search.setAttribute("aria-label", "Narrow the list below");
    search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
    search.addEventListener("input", () => {
      const wanted = search.value.trim().toLowerCase();
      const name = (choice) => choice.textContent.trim().toLowerCase();
      const found = choices.filter((choice) => name(choice).includes(wanted));
      for (const choice of choices) choice.hidden = !found.includes(choice) && !choice.querySelector(":checked");
      const best = found.find((choice) => name(choice) === wanted) ?? found[0];
      if (list.matches("select") && wanted && best && !best.selected) {
        best.selected = true;
        list.dispatchEvent(new Event("change", { bubbles: true }));
      }
    });
    list.before(search);
  }

  const addSearches = () => document.querySelectorAll("[data-searchable]").forEach(addSearch);
  document.addEventListener("htmx:afterSwap", addSearches);
  addSearches();
})();
