// The table of doses. It is drawn from the hidden fields `dose_table` and `start`, and every edit
// goes straight back into them. R/app-doses.R describes the text.

const doseCells = ["level", "dose", "partner", "from"];
const doseText = () => $("#design-dose_table").val();
const hasPartner = () => $("#design-two_drugs").prop("checked");

function doseRows() {
  return doseText().split("\n").filter((line) => line.trim() !== "").map((line) => {
    const cells = line.split("|").map((cell) => cell.replaceAll("%7C", "|"));
    return Object.fromEntries(doseCells.map((name, i) => [name, cells[i] ?? ""]));
  });
}

// While no level has a name, they are numbered from 1.
const areNamed = (rows) => rows.some((row) => row.level.trim() !== "");
const levelsOf = (rows) => rows.map((row, i) => (areNamed(rows) ? row.level.trim() : `${i + 1}`));
const nameLevels = (rows) => levelsOf(rows).forEach((level, i) => { rows[i].level = level; });

// The marked row, or -1. The field may name its level or its dose. While it is blank the start is
// level 1 or, if no level has that very name, the one that R last reported.
let reportedStart = "";
function startRow(rows) {
  const plain = (text) => text.trim().replace("\u2212", "-");
  const levels = levelsOf(rows).map(plain);
  const typed = plain($("#design-start").val());
  const start = typed || (levels.includes("1") ? "1" : plain(reportedStart));
  const byLevel = levels.indexOf(start);
  return byLevel >= 0 || !typed ? byLevel : rows.findIndex((row) => row.dose.trim() === start);
}

// A row that the user has marked stays marked, even while its level is being retyped.
function showStart(level = reportedStart) {
  reportedStart = level;
  if ($("#design-start").val() !== "") return;
  const at = startRow(doseRows());
  $(".doses [type='radio']").prop("checked", (i) => i === at);
}

const rowNumber = (element) => $(element).closest("tr").index();

let drawnDoses = null;
const dosesKey = () => JSON.stringify([
  doseText(), hasPartner(), ["start", "drug", "partner"].map((name) => $(`#design-${name}`).val()),
]);

// `edit` changes the rows in place. Each row takes its rates in the user's own scenarios with it, and
// its mark for the start. With `keepsDefault`, a start that was never marked stays the default.
function editDoses(edit, { typing = false, keepsDefault = false } = {}) {
  const rows = doseRows();
  const before = [...rows];
  const marked = rows[rowNumber($(".doses [type='radio']:checked"))];
  edit(rows);
  const line = (row) => doseCells.map((name) => row[name].replaceAll("|", "%7C")).join("|");
  $("#design-dose_table").val(rows.map(line).join("\n"));
  if (marked && !(keepsDefault && $("#design-start").val() === "")) {
    const level = levelsOf(rows)[rows.indexOf(marked)] || "?";
    $("#design-start").val(level === "1" && !typing ? "" : level);
  }
  if (typing) {
    drawnDoses = dosesKey();
    showStart();
  } else {
    moveScenarioRates(rows.map((row) => before.indexOf(row)), before.length);
  }
  $("#design-dose_table, #design-start").trigger(typing ? "input" : "change");
}

// A note beneath the table stays until the doses or the scenarios are next changed. Until then,
// the fields can be put back as they were `before`.
const doseFields = "#design-dose_table, #design-start, #scenarios-rates";
const doseFieldValues = () => $(doseFields).toArray().map((field) => field.value);
let undoable = null;
function noteDoses(notes, before = null) {
  undoable = { before, after: JSON.stringify(doseFieldValues()) };
  $(".dose-note").prop("hidden", false).find("span").text(`${notes.filter(Boolean).join(" ")} `);
  $(".dose-note .undo").prop("hidden", !before);
}
$(document).on("change input", doseFields, () => {
  if (undoable?.after !== JSON.stringify(doseFieldValues())) $(".dose-note").prop("hidden", true);
});
$(document).on("click", ".dose-note .undo", () => {
  $(doseFields).val((i) => undoable.before[i]).trigger("change");
  forgetScenarioEdits();
});

function doseRow(rows, i, columns) {
  const level = levelsOf(rows)[i];
  const radio = $("<input type='radio' name='start-row'>")
    .attr("aria-label", `Start at level ${level}`)
    .prop({ checked: i === startRow(rows), disabled: rows[i].from !== "" });
  const blanks = {
    level, dose: "Amount", partner: i > 0 ? "Same" : "Amount", from: rows[i].from ? "" : "1",
  };
  const cells = Object.entries(columns).map(([name, header]) => $("<td>").addClass(name).append(
    $("<input autocomplete='off' spellcheck='false' size='3'>")
      .attr({ "data-cell": name, "aria-label": `Row ${i + 1}: ${header}`, placeholder: blanks[name] })
      .val(rows[i][name] === "?" ? "" : rows[i][name]),
  ));
  const remove = $("<button class='remove'>\u00d7</button>").attr("aria-label", `Remove level ${level}`);
  return $("<tr>").append($("<td class='start'>").append(radio), cells, $("<td>").append(remove));
}

// The table is left alone while it already shows the right text, so that typing is not interrupted.
function drawDoses() {
  if (drawnDoses === dosesKey()) return;
  drawnDoses = dosesKey();
  const rows = doseRows();
  const columns = { level: "Level", dose: hasPartner() ? $("#design-drug").val() : "Dose" };
  if (hasPartner()) columns.partner = $("#design-partner").val();
  if (rows.some((row) => row.from !== "")) columns.from = "From cohort";
  const heads = ["Start", ...Object.values(columns)].map((text) => $("<th scope='col'>").text(text));
  $(".doses table").empty().append(
    "<caption class='control-label'>Doses, lowest first</caption>",
    $("<thead>").append($("<tr>").append(heads, "<td>")),
    $("<tbody>").append(rows.map((_, i) => doseRow(rows, i, columns))),
  );
  $(".doses .add-below").prop("hidden", levelsOf(rows).some((level) => /^[-\u2212]1$/.test(level)));
  const places = levelsOf(rows).map((level, i) => new Option(`Above level ${level}`, i + 1));
  $(".doses .insert").empty().append(
    new Option("Add a dose in mid-trial\u2026", ""), new Option("Below the lowest", 0), places,
  );
}
$(drawDoses);
$(document).on("change input", "#design-dose_table, #design-start, #design-two_drugs, #design-drug, #design-partner", drawDoses);

// A level that no row has, for a dose at this place: "3a" between 3 and 4, and a number where one fits.
function proposedLevel(rows, at) {
  const levels = levelsOf(rows);
  const whole = (level) => parseInt(level?.replace("\u2212", "-"), 10);
  const next = at === 0 ? Math.min(whole(levels[0]), 0) - 1 : whole(levels[at - 1]) + 1 || 1;
  const fits = at === rows.length ? !Number.isNaN(whole(levels[at - 1])) : next < whole(levels[at]);
  const stem = at === 0 ? "0" : levels[at - 1].replace(/(?<=\d)[a-z]$/, "");
  return [...(fits ? [`${next}`] : []), ...[..."abcdefghijklmnopqrstuvwxyz"].map((letter) => stem + letter)]
    .find((level) => !levels.includes(level));
}

function insertDose(rows, at, from = "") {
  const level = areNamed(rows) ? proposedLevel(rows, at) : "";
  rows.splice(at, 0, { level, dose: "", partner: at === 0 ? rows[0]?.partner ?? "" : "", from });
}

function removeDose(rows, at) {
  const [removed] = rows.splice(at, 1);
  if (rows[at]?.partner === "") rows[at].partner = removed.partner;
}

// A dose that goes below or between the others leaves their levels as they are.
function addDose(at, from) {
  editDoses((rows) => {
    if (at !== undefined) nameLevels(rows);
    insertDose(rows, at ?? rows.length, from);
  });
  $(".doses tbody tr").eq(at ?? -1).find(".dose input").trigger("focus");
}
$(document).on("click", ".doses .add", () => addDose());
$(document).on("click", ".doses .add-below", () => addDose(0));
$(document).on("change", ".doses .insert", (event) => {
  if (event.target.value !== "") addDose(Number(event.target.value), "?");
});

// The second click of a double click would land on the row that has moved up.
$(document).on("click", ".doses .remove", (event) => {
  if (event.detail > 1 || doseRows().length === 1) return;
  const at = rowNumber(event.target);
  const before = doseFieldValues();
  const { dose } = doseRows()[at];
  editDoses((rows) => removeDose(rows, at), { keepsDefault: !areNamed(doseRows()) });
  if (dose) noteDoses([`Dose ${dose} was removed${ownRates() ? ", with its rates in your scenarios" : ""}.`], before);
});
$(document).on("change", ".doses [type='radio']", () => editDoses(() => {}));

// A dose that was added in mid-trial stays so while its cohort is blank.
$(document).on("input", ".doses [data-cell]", (event) => {
  const { cell } = event.target.dataset;
  editDoses((rows) => {
    const row = rows[rowNumber(event.target)];
    if (cell === "level" && !areNamed(rows)) {
      nameLevels(rows);
      $(".doses .level input").not(event.target).each((_, input) => {
        input.value = rows[rowNumber(input)].level;
      });
    }
    const text = event.target.value;
    row[cell] = cell !== "from" ? text : { "": row.from && "?", 1: "" }[text.trim()] ?? text;
  }, { typing: true, keepsDefault: true });
});
$(document).on("change", ".doses [data-cell]", () => {
  $("#design-dose_table, #design-start").trigger("change");
  $(".doses .insert option").slice(2).text((i) => `Above level ${levelsOf(doseRows())[i]}`);
});
