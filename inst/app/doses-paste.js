// Several cells pasted into the table of doses. A list fills its column from that row down, and a
// block fills the columns to its right too. Pasted doses replace all those from that row down.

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

// The column for each pasted one: the one that its header names, or else the next that is free.
function pastedColumns(width, header, corner) {
  const spaced = (text) => ` ${text.trim().toLowerCase().replace(/[(),]/g, " ")} `;
  const names = (text, name) => name.trim() !== "" && spaced(text).includes(spaced(name));
  const named = Array.from({ length: width }, (_, i) => {
    const text = header?.[i] ?? "";
    if (hasPartner() && names(text, $("#design-partner").val())) return "partner";
    if (hasPartner() && names(text, $("#design-drug").val())) return "dose";
    return width > 1 && /level/i.test(text) ? "level" : undefined;
  });
  const room = doseCells.slice(doseCells.indexOf(corner), corner === "from" ? 4 : 2 + hasPartner());
  const free = room.filter((cell) => !named.includes(cell));
  return named.map((cell) => cell ?? free.shift());
}

// "10 mg" is the same as "10mg", and as "10".
function sameDose(one, other) {
  const [a, b] = [one, other].map((text) => text.replace(/\s/g, "").toLowerCase());
  return a !== "" && b !== "" && (a === b || Number(a) === parseFloat(b) || Number(b) === parseFloat(a));
}

// A blank dose of the second drug is the one above it.
const partnerAt = (rows, at) => rows.slice(0, at + 1).findLast((row) => row.partner)?.partner ?? "";

// For each of the `pasted` rows, the one from `first` down that has its doses, if any.
function matchingRows(rows, first, pasted) {
  const taken = new Set(rows.slice(0, first));
  return pasted.map((line, i) => {
    const partner = "partner" in line && partnerAt([...rows.slice(0, first), ...pasted], first + i);
    const own = rows.find((row, at) =>
      !taken.has(row) && sameDose(row.dose, line.dose) && (!partner || sameDose(partnerAt(rows, at), partner)));
    taken.add(own);
    return own;
  });
}

// A dose that is still listed keeps its row, and any other gets a new one. If none is still listed,
// the rows are only given other doses. Returns what happened, in sentences.
function replaceDoses(rows, first, pasted) {
  const matches = matchingRows(rows, first, pasted);
  const renamed = !matches.some(Boolean);
  const kept = renamed ? pasted.map((_, i) => rows[first + i]) : matches;
  const gone = rows.slice(first).filter((row) => !kept.includes(row));
  gone.forEach((row) => removeDose(rows, rows.indexOf(row)));
  rows.splice(first, rows.length, ...kept.filter(Boolean));
  kept.forEach((row, i) => { if (!row) insertDose(rows, first + i); });
  const added = pasted.filter((_, i) => !kept[i]).map((line) => line.dose);
  const label = ({ dose, from }) => (from ? `${dose} (added in mid-trial)` : dose);
  return [
    gone.length > 0 && `Removed: ${gone.map(label).join(", ")}.`,
    ownRates() && (renamed ? "Your scenarios keep their rates row by row." : "Each dose keeps its rates in your scenarios."),
    ownRates() && added.length > 0 && `They have no rate yet for ${added.join(", ")}.`,
    `Check the mark for the start${$("#design-skeleton").val() ? ", and the skeleton, which has not changed" : ""}.`,
  ];
}

function pasteDoses(rows, first, pasted) {
  const notes = "dose" in pasted[0] ? replaceDoses(rows, first, pasted) : [];
  if ("level" in pasted[0]) nameLevels(rows);
  pasted.forEach((line, i) => {
    if (first + i === rows.length) insertDose(rows, rows.length);
    Object.assign(rows[first + i], line);
  });
  return notes;
}

$(document).on("paste", ".doses [data-cell]", (event) => {
  const block = pastedBlock(event.originalEvent.clipboardData.getData("text").trim());
  if (block.length < 2) return;
  event.preventDefault();
  const header = hasDoseHeader(block) ? block.shift() : null;
  const width = Math.max(...block.map((line) => line.length));
  const cells = pastedColumns(width, header, event.target.dataset.cell);
  if (new Set(cells.filter(Boolean)).size < width) {
    noteDoses([
      `Nothing was pasted: its ${width} columns do not fit here.`,
      "Paste levels with their doses under \u201cLevel\u201d. For two drugs, tick that box first.",
    ]);
    return;
  }
  const pasted = block.map((line) => Object.fromEntries(cells.map((cell, i) => [cell, line[i] ?? ""])));
  const before = doseFieldValues();
  const notes = [header && `\u201c${header.join(", ")}\u201d was taken as a header.`];
  editDoses((rows) => notes.push(...pasteDoses(rows, rowNumber(event.target), pasted)), { keepsDefault: true });
  noteDoses([`${block.length} ${block.length > 1 ? "rows were" : "row was"} pasted.`, ...notes], before);
});
