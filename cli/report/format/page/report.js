// Sorts and filters the table. The page is complete without this script, which only moves rows.
"use strict";

/** @typedef {string | number} Key */
/**
 * @typedef {object} Row
 * @property {HTMLTableRowElement} element
 * @property {string} text in lower case
 * @property {string[]} tags
 */

/**
 * What each column sorts by, most significant part first. An empty first part sorts last.
 * @type {Record<string, (row: HTMLTableRowElement) => Key[]>}
 */
const SORT_KEYS = {
  domain: (row) => [row.dataset.domain || ""],
  messages: (row) => [Number(row.dataset.messages)],
  first: (row) => [row.dataset.first || ""],
  last: (row) => [row.dataset.last || ""],
  roles: (row) => [textOf(row.querySelector(".roles"))],
  price: (row) => [row.dataset.currency || "", Number(row.dataset.amount) || 0],
  contact: (row) => [textOf(row.querySelector(".uri"))],
};
const HIGHEST_FIRST = ["messages", "first", "last"];
// A browser lays out a long table slowly, so the rest waits for "Show all".
const FIRST_ROWS = 200;

/** @param {Element | null} element */
function textOf(element) {
  return ((element && element.textContent) || "").trim();
}

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 */
function required(selector, type) {
  const element = document.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page lacks ${selector}`);
  return element;
}

/**
 * @param {Key[]} a
 * @param {Key[]} b
 * @param {number} direction 1 or -1
 */
function compareKeys(a, b, direction) {
  if ((a[0] === "") !== (b[0] === "")) return a[0] === "" ? 1 : -1;
  const part = a.findIndex((value, i) => value !== b[i]);
  if (part < 0) return 0;
  return a[part] < b[part] ? -direction : direction;
}

/**
 * Sorts by the header's column, or the other way round if it is sorted already.
 * @param {Row[]} rows
 * @param {HTMLElement} header
 */
function sortedBy(rows, header) {
  const column = header.dataset.sort || "";
  const before = header.getAttribute("aria-sort");
  const descending = before ? before === "ascending" : HIGHEST_FIRST.includes(column);
  document.querySelectorAll("[aria-sort]").forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", descending ? "descending" : "ascending");
  return rows
    .map((row) => ({ row, key: SORT_KEYS[column](row.element) }))
    .sort((a, b) => compareKeys(a.key, b.key, descending ? -1 : 1))
    .map(({ row }) => row);
}

/**
 * @param {Row[]} rows
 * @param {string} query every word of it must occur
 * @param {string} tag
 */
function matching(rows, query, tag) {
  const words = query.toLowerCase().split(/\s+/);
  return rows.filter(
    (row) => (!tag || row.tags.includes(tag)) && words.every((word) => row.text.includes(word)),
  );
}

/**
 * @param {Row[]} rows
 * @param {number} limit
 * @param {number} total
 */
function show(rows, limit, total) {
  const body = required("tbody", HTMLTableSectionElement);
  body.replaceChildren();
  rows.slice(0, limit).forEach((row) => body.append(row.element));

  const count = rows.length.toLocaleString("en");
  const all = `${total.toLocaleString("en")} ${total === 1 ? "domain" : "domains"}`;
  required("#shown", HTMLOutputElement).value = rows.length === total ? all : `${count} of ${all}`;
  required("#no-match", HTMLElement).hidden = rows.length > 0;
  required("#show-all", HTMLElement).hidden = rows.length <= limit;
  required("#show-all", HTMLElement).textContent = `Show all ${count}`;
}

function setUpTable() {
  const table = required("table", HTMLTableElement);
  const search = required("#search", HTMLInputElement);
  const tag = required("#tag", HTMLSelectElement);
  let rows = Array.from(table.tBodies[0].rows, (element) => ({
    element,
    text: textOf(element).toLowerCase(),
    tags: Array.from(element.querySelectorAll(".tag"), textOf),
  }));
  let limit = FIRST_ROWS;

  function update() {
    show(matching(rows, search.value, tag.value), limit, rows.length);
  }

  function showAll() {
    limit = Infinity;
    update();
  }

  const tags = Array.from(new Set(rows.flatMap((row) => row.tags)));
  tags.sort().forEach((name) => tag.add(new Option(name)));
  search.addEventListener("input", update);
  tag.addEventListener("change", update);
  table.querySelectorAll("[data-sort]").forEach((header) =>
    header.addEventListener("click", () => {
      rows = sortedBy(rows, /** @type {HTMLElement} */ (header));
      update();
    }),
  );
  required("#show-all", HTMLElement).addEventListener("click", showAll);
  window.addEventListener("beforeprint", showAll);
  update();
}

document.documentElement.classList.add("scripted", "loading");
document.addEventListener("DOMContentLoaded", () => {
  document.documentElement.classList.remove("loading");
  if (document.querySelector("table")) setUpTable();
  // Nobody can click on paper, so everything is unfolded. This runs after the table shows all rows.
  window.addEventListener("beforeprint", () =>
    document.querySelectorAll("details").forEach((details) => (details.open = true)),
  );
});
