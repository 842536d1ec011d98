// What the page does for itself. Every result comes from R.

// For conditional panels: whether an input's value is, or holds, one of `values`.
function i3p3Holds(value, values) {
  return [].concat(value === true ? "yes" : value).some((one) => values.includes(one));
}

// Shiny computes an output only while it is visible, and must be told when a fold opens.
document.addEventListener("toggle", (event) => {
  $(event.target).trigger(event.target.open ? "shown" : "hidden");
}, true);

// A link or a button can lead to a step.
$(document).on("click", "[data-step]", (event) => {
  event.preventDefault();
  $(`#step a[data-value='${event.currentTarget.dataset.step}']`)[0].click();
});

// A problem with a setting is repeated beneath its field, or leads to the step that has the field.
function markProblems() {
  $(".field .problem").remove();
  $("[aria-invalid]").removeAttr("aria-invalid");
  $(".tab-pane.active .notice[data-field]").each((_, notice) => {
    const input = $(document.getElementById(notice.dataset.field));
    const pane = input.closest(".tab-pane");
    input.parents("details").prop("open", true);
    if (pane.hasClass("active") && !input.attr("aria-invalid")) {
      input.attr("aria-invalid", "true");
      input.closest(".field").append($("<p class='problem'>").text(notice.textContent.trim()));
    } else if (!pane.hasClass("active") && !notice.querySelector("button")) {
      $("<button class='btn btn-sm btn-outline-primary'>Go to the setting</button>")
        .attr("data-step", pane.data("value"))
        .appendTo(notice);
    }
  });
}
$(document).on("shiny:value shown.bs.tab", () => setTimeout(markProblems, 50));

// The table of scenarios. An edit makes them the user's own, and sends them as lines of text.
function sendScenarios() {
  const lines = $(".rates tbody tr").toArray().map((row) =>
    $(row).find("input").toArray().map((cell) => cell.value.replaceAll("|", " ")).join("|"));
  $("#scenarios-rates").val(lines.join("\n")).trigger("change");
  $("#scenarios-source").val("own").trigger("change");
}

// A new scenario starts as a copy of the last, under a name that no other has.
function addScenario() {
  const names = $(".rates td:first-child input").toArray().map((cell) => cell.value);
  const last = $(".rates tbody tr").last();
  const row = last.clone().insertAfter(last);
  let number = names.length + 1;
  while (names.includes(`Scenario ${number}`)) number += 1;
  row.find("input").first().val(`Scenario ${number}`);
  return row;
}

$(document).on("change", ".rates input", sendScenarios);
$(document).on("click", ".rates .add", () => {
  addScenario().find("input").first().trigger("focus").trigger("select");
  sendScenarios();
});
$(document).on("click", ".rates .remove", (event) => {
  if ($(".rates tbody tr").length > 1) $(event.target).closest("tr").remove();
  sendScenarios();
});

// Cells from a spreadsheet fill the table from where they are pasted.
$(document).on("paste", ".rates input", (event) => {
  const text = event.originalEvent.clipboardData.getData("text").trimEnd();
  if (!/[\t\n]/.test(text)) return;
  event.preventDefault();
  const first = $(event.target).closest("td").index();
  let row = $(event.target).closest("tr");
  text.split(/\r?\n/).forEach((line, index) => {
    if (index > 0) row = row.next().length ? row.next() : addScenario();
    line.split("\t").forEach((value, offset) => {
      // A rate with no dose gets a cell, so that it is refused rather than dropped.
      if (row.find("input").length <= first + offset) row.children().last().before("<td><input>");
      row.find("input").eq(first + offset).val(value.trim());
    });
  });
  sendScenarios();
});

// The table is not redrawn under the user's hands.
$(document).on("shiny:value", ".rates", (event) => {
  const editing = event.target.contains(document.activeElement);
  if (editing && $("#scenarios-source").val() === "own") event.preventDefault();
});
