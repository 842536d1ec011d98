// Keeps the state and the step in the page's address. R/app-link.R describes the format and reads it.

function settingText(box) {
  const inputs = $(box).find("input, select, textarea");
  if (!inputs.is(":checkbox")) return inputs.val() ?? "";
  return inputs.filter(":checked").toArray().map((tick) => tick.getAttribute("value") ?? "yes").join();
}

function currentState() {
  const boxes = $("[data-setting]").toArray();
  return Object.fromEntries(boxes.map((box) => [box.dataset.setting, settingText(box)]));
}

const stepInAddress = () => new URLSearchParams(location.search).get("step") ?? "design";

let currentStep;
function currentLink() {
  const entries = Object.entries(currentState()).filter(([, text]) => text !== "");
  const query = new URLSearchParams([
    ["format", $("main").data("format")], ["step", currentStep], ...entries, ["end", 1],
  ]);
  return `?${query}`.replaceAll("%2C", ",").replaceAll("%3A", ":");
}

// Browsers limit how often an address may be rewritten, so a run of edits is written once.
let linkTimer;
function updateLink(delay = 0) {
  clearTimeout(linkTimer);
  linkTimer = setTimeout(() => history.replaceState(null, "", currentLink()), delay);
}
$(document).on("input", "[data-setting]", () => updateLink(300));
$(document).on("change", "[data-setting]", () => updateLink());
$(() => {
  currentStep = $("#step a.active, #step .active > a").data("value");
  updateLink();
});

// Each step is an entry in the history. Back and Forward change the step, and keep the settings.
$(document).on("shown.bs.tab", "#step a", (event) => {
  if (event.target.dataset.value === currentStep) return;
  currentStep = event.target.dataset.value;
  history.pushState(null, "", currentLink());
});
window.addEventListener("popstate", () => {
  currentStep = stepInAddress();
  showStep(currentStep);
  updateLink();
});

$(document).on("shiny:disconnected", () => $("#connection-lost").prop("hidden", false));
$(document).on("click", "#connection-lost button", () => {
  history.replaceState(null, "", currentLink());
  location.reload();
});

// A page that is not served securely has no clipboard, and then offers the link to copy by hand.
$(document).on("click", "#copy-link", async () => {
  history.replaceState(null, "", currentLink());
  try {
    await navigator.clipboard.writeText(location.href);
    $("#link-copied").text("Copied. The link holds your settings, and no patient data.");
    setTimeout(() => $("#link-copied").text(""), 6000);
  } catch {
    prompt("Copy this link. It holds your settings, and no patient data.", location.href);
  }
});
