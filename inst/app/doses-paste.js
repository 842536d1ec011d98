// Several cells pasted into the table of doses. A list fills its column from that row down, and a
// block fills the columns to its right too. Doses that begin in the first row are the whole list.

// The cells of each row; one row if the text is a single cell.
function pastedBlock(text) {
  if (/[\r\n]/.test(text)) return text.split(/[\r\n]+/).map((line) => line.split("\t").map((cell) => cell.trim()));
  if (!text.includes("\t") && /days?\b/i.test(text)) return [[text]];
  return text.split(/\t|\s*(?:;|,\s+(?:and\s)?|\sand\s)\s*(?=[\d.])/).map((cell) => [cell.trim()]);
}

// Words above amounts, or "Dose" or "Level" with no number after it.
function hasDoseHeader([first, ...rest]) {
  const isAmount = (cell) => /^[-\u2212]?[\d.]/.test(cell);
  return /^(dose|level)s?\b(?!.*\b\w$)(?!.* \S*\d$)/i.test(first[0])
    || (!first.some(isAmount) && rest.every((line) => line.some(isAmount)));
}

// "10 mg" is the same as "10mg", and as "10".
function sameDose(one, other) {
  const [a, b] = [one, other].map((text) => text.replace(/\s/g, "").toLowerCase());
  return a !== "" && b !== "" && (a === b || Number(a) === parseFloat(b) || Number(b) === parseFloat(a));
}

// Adds and removes rows until there is one for each of `doses`. A dose that is still listed keeps its
// row, and so its level and its rates. A new one takes the place of one that is gone, if there is one.
function alignDoses(rows, doses) {
  doses.forEach((dose, at) => {
    const own = rows.findIndex((row, i) => i >= at && sameDose(row.dose, dose));
    for (let passed = at; passed < own; passed += 1) removeDose(rows, at);
    const taken = at === rows.length || doses.slice(at + 1).some((later) => sameDose(rows[at].dose, later));
    if (own < 0 && taken) insertDose(rows, at);
  });
  while (rows.length > doses.length) removeDose(rows, rows.length - 1);
}

function pasteDoses(rows, block, first, cells) {
  if (first === 0 && cells.includes("dose")) alignDoses(rows, block.map((line) => line[cells.indexOf("dose")] ?? ""));
  if (cells[0] === "level") nameLevels(rows);
  block.forEach((line, i) => {
    if (first + i === rows.length) insertDose(rows, rows.length);
    line.forEach((text, j) => { rows[first + i][cells[j]] = text; });
  });
}

$(document).on("paste", ".doses [data-cell]", (event) => {
  const block = pastedBlock(event.originalEvent.clipboardData.getData("text").trim());
  if (block.length < 2) return;
  event.preventDefault();
  const header = hasDoseHeader(block) ? block.shift() : null;
  const width = Math.max(...block.map((line) => line.length));
  const corner = width > 1 && /level/i.test(header?.[0]) ? "level" : event.target.dataset.cell;
  const room = doseCells.slice(doseCells.indexOf(corner), corner === "from" ? 4 : 2 + hasPartner());
  if (width > room.length) {
    noteDoses([
      `Nothing was pasted: it has ${width} columns, and there is room for ${room.length}.`,
      "Paste levels with their doses under \u201cLevel\u201d. For two drugs, tick that box first.",
    ]);
    return;
  }
  const before = doseFieldValues();
  editDoses((rows) => pasteDoses(rows, block, rowNumber(event.target), room.slice(0, width)));
  noteDoses([
    `${block.length} ${block.length > 1 ? "rows were" : "row was"} pasted.`,
    header && `\u201c${header.join(" ")}\u201d was taken as a header, and left out.`,
    ownRates() && "Check your scenarios in step 2: a dose that is still listed has kept its rates.",
  ], before);
});
