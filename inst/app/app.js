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
function showStep(step) {
  $("#step a").filter((_, tab) => tab.dataset.value === step)[0]?.click();
}
$(document).on("click", "[data-step]", (event) => {
  event.preventDefault();
  showStep(event.currentTarget.dataset.step);
  if (event.currentTarget.matches(".next")) scrollTo({ top: 0, behavior: "instant" });
});

// What R says of the fields as they are now: a note beneath some, and the default that others show.
Shiny.addCustomMessageHandler("notes", ({ notes, blanks, start }) => {
  if (start) showStart(start);
  $("[data-setting]").each((_, box) => {
    const name = box.dataset.setting;
    $(box).find(".field-note").text(notes[name] ?? "").prop("hidden", !notes[name]);
    if (blanks[name]) $(box).find("input").attr("placeholder", blanks[name]);
  });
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

// A list or a button that gives its value to a hidden field.
function setHiddenField(event) {
  const id = event.target.closest("[data-sets]").dataset.sets;
  if (!(event.detail > 1)) $(document.getElementById(id)).val(event.target.value).trigger("change");
}
$(document).on("change", "[data-sets] select", setHiddenField);
$(document).on("click", "button[data-sets]", setHiddenField);

// A text box waits a moment before it reports an edit, and a tap on a button need not end the edit.
// So it is made to report before any button does.
document.addEventListener("click", (event) => {
  if (event.target.closest(".action-button")) $(lastEdited).trigger("change");
}, true);
let lastEdited = null;
document.addEventListener("input", (event) => {
  if (event.target.matches("textarea, input:not([type]), [type='text']")) lastEdited = event.target;
});

// Downloads; see R/app-downloads.R. A button is disabled until R has answered.
$(document).on("click", ".download", (event) => $(event.currentTarget).addClass("disabled"));
Shiny.addCustomMessageHandler("download", ({ id, name, content }) => {
  $(document.getElementById(id)).removeClass("disabled");
  if (!content) return;
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
});

// On a phone the results are below the settings, so an upload leads to them. The earlier file's
// reading may still be on its way, so each is followed until the user does something else.
let awaitingReading = false;
$(document).on("change", "#trial-upload", () => { awaitingReading = true; });
$(document).on("click keydown", () => { awaitingReading = false; });
$(document).on("shiny:value", "#trial-read", (event) => {
  if (!awaitingReading || !event.value) return;
  setTimeout(() => event.target.parentElement.scrollIntoView({ block: "nearest" }), 100);
});

// After a click in the classroom, its buttons, explanation and table are brought into view together.
let steppedOn = false;
$(document).on("click", ".lesson .action-button", () => { steppedOn = true; });
$(document).on("shiny:value", "#classroom-story", (event) => {
  if (!steppedOn) return;
  steppedOn = false;
  setTimeout(() => event.target.closest(".lesson").scrollIntoView({ block: "nearest" }), 50);
});

// The user's date may not be the server's.
$(document).on("shiny:connected focusin", () => {
  const now = new Date();
  const local = new Date(now.getTime() - 60000 * now.getTimezoneOffset());
  Shiny.setInputValue?.("trial-today", local.toISOString().slice(0, 10));
});
