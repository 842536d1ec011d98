# Seconds from a change of setting to its table on the page, in headless Chromium. They include the
# quarter of a second for which a text box waits for more typing. Every design is new to the app.
#
#   Rscript tools/setup.R test && R CMD INSTALL . && Rscript bench/app.R
source("tests/testthat/helper-browser.R")

# The step, the design's fields, the field that changes with its values, and the output to await.
case <- function(step, field, values, output, design = NULL) {
  list(step = step, field = field, values = values, output = output, design = design)
}
targets <- paste0(c(21:24, 26), "%")
cases <- list(
  "i3+3 table" = case("design", "design-target", targets, "design-table"),
  "i3+3 table, 200 patients" = case(
    "design", "design-target", targets, "design-table", c(n_max = 200)
  ),
  "CRM, first cohorts" = case("design", "design-target", targets, "design-table", c(kind = "crm")),
  "BLRM, first cohorts" = case(
    "design", "design-target", targets, "design-table", c(kind = "blrm")
  ),
  "Comparison, 3 designs" = case("compare", "compare-others_n_max", 31:35, "compare-tables"),
  "Sample size" = case("size", "size-most", 61:65, "size-answer"),
  "Sample size, CRM with cohorts of 1" = case(
    "size", "design-target", targets, "size-answer", c(kind = "crm", cohort_size = 1)
  ),
  "Duration" = case("size", "accrual-rate", 4:8, "size-durations"),
  "Advice" = case("trial", "trial-outcomes", paste0("1", strrep("N", 1:5)), "trial-advice"),
  "Protocol" = case("protocol", "protocol-title", LETTERS[1:5], "protocol-preview")
)

time_change <- function(app, field, value, output) {
  app$settle()
  app$script(sprintf(
    "window.took = null; const start = performance.now();
    $('#%s').one('shiny:value', () => setTimeout(() => { took = performance.now() - start; }));
    $('#%s').val('%s').trigger('input');",
    output, field, value
  ))
  wait_for(function() !is.null(app$script("return took")), output)
  app$script("return took") / 1000
}

time_cases <- function() {
  app <- local_app()
  t(vapply(cases, function(case) {
    start <- c(kind = "i3p3", n_max = "30", target = "30%", cohort_size = "3")
    start[names(case$design)] <- case$design
    app$settle()
    app$script(paste(
      sprintf("$('#design-%s').val('%s').trigger('change');", names(start), start), collapse = ""
    ))
    app$step(case$step)
    times <- vapply(case$values, function(value) {
      time_change(app, case$field, value, case$output)
    }, 0)
    c(best = min(times), median = stats::median(times), worst = max(times))
  }, numeric(3)))
}

print(round(time_cases(), 2))
