// The table of scenarios. The user's own are drawn from the hidden field `rates`, and every edit goes
// straight back into it; R/app-scenario-text.R describes the text. Any other set comes from R. Editing
// such a set makes it the user's own, so it is read-only once the user has scenarios that this would
// replace.

const ownRates = () => $("#scenarios-rates").val();
const scenarioSource = () => $("#scenarios-source").val();

// A scenario has a name, and three blocks of cells: DLTs, responses and the other event.
function scenarioRows(text) {
  return (text ? text.split("\n") : []).map((line) => {
    const [name, ...cells] = line.split("|");
    const blocks = cells.join("|").split("~");
    return { name, blocks: [0, 1, 2].map((i) => (blocks[i] ? blocks[i].split("|") : [])) };
  });
}

function scenarioText(rows) {
  const blockText = (cells) => Array.from(cells, (cell) => cell ?? "").join("|").replace(/^\|*$/, "");
  const line = (row) => `${row.name}|${row.blocks.map(blockText).join("~").replace(/~+$/, "")}`;
  return rows.map(line).join("\n");
}

// From R: `blocks` names those in use, by their number; `assumed` has the rates that blank ones take.
let offered = { doses: [], blocks: {}, rates: null, assumed: null, count: 0 };
let drawn = null;

const shownRates = () => (scenarioSource() === "own" ? ownRates() : offered.rates);
const isEditable = () => scenarioSource() === "own" || ownRates() === "";
const isPartial = () => scenarioSource() !== "own" && offered.count > scenarioRows(offered.rates).length;
const tableKey = () => JSON.stringify([offered.doses, offered.blocks, shownRates(), isEditable(), isPartial()]);
const shownBlocks = () => Object.keys(offered.blocks).map(Number);

function scenarioLines(row, number, headers, editable) {
  const box = (label, text) => $("<td>").append(
    $("<input autocomplete='off' size='4'>").attr("aria-label", label).prop("readOnly", !editable).val(text ?? ""),
  );
  return shownBlocks().map((block) => {
    const what = offered.blocks[block];
    const remove = $("<button class='remove' aria-label='Remove the scenario'>\u00d7</button>");
    return $("<tr>").attr({ "data-scenario": number, "data-block": block }).append(
      block === 0 ? box("Name", row.name).addClass("name") : $("<th scope='row'>").text(what),
      headers.map((header, i) => box(`${row.name}, ${what}: ${header}`, row.blocks[block][i]).addClass("rate")),
      $("<td>").append(editable && block === 0 ? remove : null),
    );
  });
}

function showAssumedRates() {
  const assumed = scenarioRows(offered.assumed);
  $(".rates tbody tr").each((_, { dataset: { scenario, block }, children }) => {
    $(children).filter(".rate").find("input").attr("placeholder", (i) => assumed[scenario]?.blocks[block][i] ?? "");
  });
}

// The table is left alone while it already shows the right text, so that typing is not interrupted.
function drawScenarios() {
  $(".rates .undo").prop("hidden", undoStack.length === 0);
  if (drawn !== tableKey()) redrawScenarios();
  showAssumedRates();
}

function redrawScenarios() {
  drawn = tableKey();
  const rows = isPartial() ? [] : scenarioRows(shownRates());
  const editable = isEditable() && !isPartial();
  const filled = rows.flatMap((row) =>
    shownBlocks().map((block) => row.blocks[block].findLastIndex((cell) => cell.trim() !== "") + 1));
  const extra = Array(Math.max(0, Math.max(...filled) - offered.doses.length)).fill("(no dose)");
  const headers = [...offered.doses, ...extra];
  let caption = "True DLT rates. Edit any, or paste from a spreadsheet.";
  if (!editable) caption = "True DLT rates. Your own scenarios are kept.";
  if (isPartial()) caption = `There are ${offered.count} scenarios: too many to list.`;
  const heads = ["Scenario", ...headers].map((header) => $("<th scope='col'>").text(header));
  $(".rates table").empty().append(
    $("<caption>").text(caption),
    rows.length > 0 ? $("<thead>").append($("<tr>").append(heads, "<td>")) : null,
    $("<tbody>").append(rows.flatMap((row, i) => scenarioLines(row, i, headers, editable))),
  );
  $(".rates .add").prop("hidden", !editable);
  $(".rates .adopt").prop("hidden", editable || rows.length === 0);
}

function setScenarios(rates, source = "own") {
  $("#scenarios-source").val(source);
  $("#scenarios-rates").val(rates).trigger("change");
  $("#scenarios-source").trigger("change");
}

// The doses have changed: `sources` has the place that each had among the `count` before, or -1.
// Earlier tables then no longer fit.
function moveScenarioRates(sources, count) {
  if (sources.length === count && sources.every((source, i) => source === i)) return;
  const moved = (cells) => [...sources.map((source) => cells[source]), ...cells.slice(count)];
  const trimmed = (cells) => cells.slice(0, cells.findLastIndex(Boolean) + 1);
  const rows = scenarioRows(ownRates()).map(({ name, blocks }) => ({ name, blocks: blocks.map(moved).map(trimmed) }));
  $("#scenarios-rates").val(scenarioText(rows)).trigger("change");
  forgetScenarioEdits();
}

function forgetScenarioEdits() {
  undoStack.length = 0;
  drawScenarios();
}

// A name that no row has.
function freeName(rows, name) {
  let free = name;
  for (let copy = 2; rows.some((row) => row.name === free); copy += 1) free = `${name} (${copy})`;
  return free;
}

function appendScenarios(rows, added) {
  added.forEach((row) => rows.push({ ...row, name: freeName(rows, row.name) }));
  setScenarios(scenarioText(rows));
}

// Every change to the user's own scenarios can be undone, including a paste or an opened file.
const undoStack = [];
let committed;
const commit = () => { committed = [ownRates(), scenarioSource()]; };
$(commit);
$(document).on("change", "#scenarios-rates", () => {
  if (ownRates() !== committed[0]) undoStack.push(committed);
  commit();
  drawScenarios();
});
$(document).on("change", "#scenarios-source", () => {
  // "Your own" starts from the scenarios that were on screen.
  if (scenarioSource() === "own" && ownRates() === "" && offered.rates) setScenarios(offered.rates);
  if (ownRates() === committed[0]) commit();
  drawScenarios();
});

function placeOf(element) {
  const { scenario, block } = element.closest("tr").dataset;
  return { scenario: Number(scenario), block: Number(block) };
}

// The first edit of a block that was assumed makes all its rates the user's own.
function adoptAssumedRates(block, edited) {
  $(`.rates [data-block='${block}'] .rate input`).not(edited).each((_, input) => {
    input.value ||= input.placeholder;
  });
}

$(document).on("input", ".rates input", (event) => {
  const rows = scenarioRows(shownRates());
  const { block } = placeOf(event.target);
  if (rows.every((row) => row.blocks[block].length === 0)) adoptAssumedRates(block, event.target);
  $(`.rates [data-block='${block}']`).each((i, line) => {
    rows[i].blocks[block] = $(line).find(".rate input").toArray().map((cell) => cell.value.replace(/[|~]/g, " "));
    if (block === 0) rows[i].name = $(line).find(".name input").val().replaceAll("|", " ");
  });
  const source = scenarioSource();
  $("#scenarios-source").val("own");
  $("#scenarios-rates").val(scenarioText(rows));
  drawn = tableKey();
  // The first edit of another set is sent at once, so that R never sees an empty set of the user's.
  if (source === "own") $("#scenarios-rates").trigger("input");
  else setScenarios(ownRates());
});
$(document).on("change", ".rates input", () => $("#scenarios-rates").trigger("change"));

// A new scenario starts with the DLT rates of the last. Its other rates are its own to give.
$(document).on("click", ".rates .add", () => {
  const rows = scenarioRows(shownRates());
  const blocks = [rows.at(-1)?.blocks[0] ?? [], [], []];
  appendScenarios(rows, [{ name: `Scenario ${rows.length + 1}`, blocks }]);
  $(".rates .name input").last().trigger("focus").trigger("select");
});
$(document).on("click", ".rates .adopt", () => {
  appendScenarios(scenarioRows(ownRates()), scenarioRows(offered.rates));
});
$(document).on("click", ".rates .undo", () => {
  committed = undoStack.pop();
  setScenarios(...committed);
});

// The second click of a double click would land on the row that has moved up.
$(document).on("click", ".rates .remove", (event) => {
  const rows = scenarioRows(shownRates());
  if (event.detail > 1 || rows.length === 1) return;
  rows.splice(placeOf(event.target).scenario, 1);
  setScenarios(scenarioText(rows));
});

// R reads several cells, and says what it did with them (R/app-paste.R).
$(document).on("paste", ".rates input", (event) => {
  const text = event.originalEvent.clipboardData.getData("text");
  const several = /[\t\n]|^[\d.,%]+([; ]+[\d.][\d.,%]*)+$|^[\d.%]+(,[\d.%]+){2,}$|( +[\d.][\d.,%]*){3,}$/;
  if (!event.target.readOnly && !several.test(text.trim())) return;
  event.preventDefault();
  const paste = { text, ...placeOf(event.target), into: shownRates(), editable: !event.target.readOnly };
  Shiny.setInputValue("scenarios-pasted", paste, { priority: "event" });
});

Shiny.outputBindings.register(Object.assign(new Shiny.OutputBinding(), {
  find: (scope) => $(scope).find(".rates"),
  renderValue: (element, value) => {
    // An answer for the user's own scenarios leaves the last set on offer, even if it comes late.
    offered = value.own ? { ...value, rates: offered.rates, count: offered.count } : value;
    drawScenarios();
  },
  renderError: () => {},
}));
