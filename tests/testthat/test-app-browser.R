local_browser_tests()

# The tests are one visit, and each continues from the last.
app <- local_app()
design <- i3p3_design(0.25, doses = c(10, 20, 40), n_max = 12, window = 28)
truth <- c(0.1, 0.25, 0.5)

field_text <- function(name) app$state()[[name]]
word_text <- function(path) {
  breakable(xml2::xml_text(xml2::read_xml(unz(path, "word/document.xml"))))
}
rate_cell <- function(scenario, block, dose) {
  row <- sprintf("[data-scenario='%d'][data-block='%d']", scenario, block)
  sprintf(".rates %s > :nth-child(%d) input", row, dose + 1)
}
read_saved <- function(path) read.csv(path, check.names = FALSE, fileEncoding = "UTF-8-BOM")

test_that("a user sets a design, and corrects a mistake", {
  app$expect_text("#design-rules", "below 25%, the decision is to escalate")
  app$check_screen("design")
  app$type("#design-target", "25")
  app$expect_text(".field .problem", "Target DLT rate.*25.*Add the % sign")
  expect_equal(app$script("return $('.decisions:visible').length"), 0)
  app$check_screen("mistake")
  app$type("#design-target", "25%")
  app$paste(dose_cell(1, "dose"), "10, 20, 40")
  app$type("#design-n_max", "12")
  app$expect_text("#design-rules", "below 20%.*after 12 evaluable")
  table <- read_saved(app$download("#design-csv", "decisions.csv"))
  expect_equal(table[["6"]][1:7], unname(table_matrix(i3p3_table(design))[1:7, "6"]))
})

test_that("ranges are ranges, and a field says when it has no effect", {
  app$type("#design-cohort_size", "3-6")
  app$type("#design-ei", "20-30%")
  app$expect_text("#design-rules", "cohorts of 3 to 6 patients")
  app$expect_text("#design-table", "20% to 30% inclusive")
  app$type("#design-cohort_size", "3")
  app$choose("#design-kind", "boin")
  app$expect_text("[data-setting='ei']", "No effect")
  app$expect_text("[data-setting='kind']", "Bayesian optimal interval design")
  expect_equal(app$script("return $('#design-exclusion_min_n').attr('placeholder')"), "3")
  app$choose("#design-kind", "i3p3")
  app$set("design-ei", "")
})

test_that("a paste replaces the scenarios, and says what it understood", {
  app$click(".tab-pane.active .next")
  app$expect_text("#compare-tables", "BOIN .matched.*over 5 scenarios.*must not be above the eq")
  app$wait_drawn("compare-figure")
  app$check_screen("compare")
  app$paste(".rates tbody input", "0.1\tn/a\t0.3")
  app$expect_text("#scenarios-paste_note", "Nothing was pasted.*\"n/a\" at dose 20")
  app$paste(".rates tbody input", "10\t25\t50\n10\t10\t12,5\n25\t50\t60\n")
  app$expect_text("#scenarios-paste_note", "holds the 3 scenarios.*no column of names")
  app$expect_text("#compare-tables", "over 3 scenarios")
  expect_match(field_text("rates"), "^Scenario 1.10%.25%.50%\nScenario 2.10%.10%.12.5%\n")
  app$check_screen("pasted")
})

test_that("a pasted row changes one scenario, and a header none", {
  rates <- field_text("rates")
  app$click(".rates .add")
  app$paste(rate_cell(3, 0, 1), "Dose (mg) 10 20 40")
  app$expect_text("#scenarios-paste_note", "Nothing was pasted.*headers")
  app$paste(rate_cell(3, 0, 1), "1\t2\t3")
  app$expect_state(c(rates = paste0(rates, "\nScenario 4|1%|2%|3%")))
  app$click(".rates tbody tr:last-child .remove")
  app$expect_state(c(rates = rates))
})

test_that("a scenario keeps its responses, and the protocol has the sizes and goals on screen", {
  before <- app$state()
  app$step("design")
  app$choose("#design-expansion", "yes")
  app$expect_text("#design-bounds", "Counts at which an arm closes")
  app$script("$('#design-expansion')[0].scrollIntoView({behavior: 'instant'})")
  expect_true(app$in_view("#design-bounds"))
  expect_equal(app$script("return $('[data-setting=tox_limit]:visible').length"), 0)
  expect_equal(read_saved(app$download("#design-bounds_csv", "bounds.csv"))[[1]], 20)
  app$check_screen("expansion")
  app$step("compare")
  app$expect_text("#compare-expansion", "response rates are assumed")
  app$type(rate_cell(1, 1, 3), "70%")
  app$click(".rates [data-scenario='0'] .remove")
  app$click(".rates .add")
  expect_match(field_text("rates"), "^Scenario 2[^~]*~40%.40%.70%\nScenario 3[^~]*~[^~]*\n[^~]*$")
  app$expect_text("#compare-results-problems", "has no response rate at dose 10")
  app$paste(rate_cell(2, 1, 1), "10%, 20, 40")
  app$expect_text("#compare-expansion", "Best dose recommended")
  app$check_screen("responses")

  app$step("size")
  app$type("#arm-arm_pcs", "80%")
  app$type("#size-pcs", "55%")
  app$expect_text("#size-arm_answer", "80%.*Plan for")
  app$click("#size-adopt_arm")
  app$expect_text("#size-arm_answer", "that you plan, [a-z ]+ 8[0-9.]+%")
  app$check_screen("arms")
  planned <- sub(".* that you plan(, [a-z ]+ [0-9.]+%).*", "\\1", app$text("#size-arm_answer"))
  app$step("protocol")
  text <- word_text(app$download("#protocol-docx", "protocol.docx"))
  expect_match(text, paste0("With that size", planned, ", which reaches the goal"), fixed = TRUE)
  expect_match(text, "correct selection of at least 55%")
  app$upload("#file-open", design_file(design_file_text(before[names(start_state())])))
  app$expect_state(before)
  app$step("compare")
})

test_that("a double click removes one scenario, and that can be undone", {
  rates <- field_text("rates")
  app$script("for (const detail of [1, 2]) {
    $('.rates .remove')[0].dispatchEvent(new MouseEvent('click', {detail, bubbles: true}));
  }")
  expect_equal(field_text("rates"), sub("^[^\n]*\n", "", rates))
  app$click(".rates .undo")
  expect_equal(field_text("rates"), rates)
  for (left in 2:1) app$click(".rates tbody tr:last-child .remove")
  app$type(".rates tbody input", "Steep")
  pcs <- summary(i3p3_exact(design, truth))$pcs
  app$expect_text("#compare-tables", sprintf("Correct selection %.1f%%", 100 * pcs))
})

test_that("the user's scenarios and settings outlast a look at others, and a reload", {
  app$script("window.late = Shiny.shinyapp.$values['scenarios-grid']")
  app$choose("#scenarios-source", "")
  app$expect_text(".rates caption", "Your own scenarios are kept")
  app$expect_soon(function() app$script("return $('.rates tbody tr').length") == 5)
  # R's answer for the user's own scenarios can arrive after another set was chosen.
  expect_equal(app$script("Shiny.shinyapp.$bindings['scenarios-grid'].onValueChange(late);
    return $('.rates tbody tr').length"), 5)
  expect_equal(app$script("return $('.rates input:not([readonly]), .rates .remove').length"), 0)
  app$paste(".rates tbody input", "1\t2\t3")
  app$expect_text("#scenarios-paste_note", "Nothing was pasted. This set cannot be edited")
  app$step("design")
  app$choose("#design-kind", "three_plus_three")
  app$reload()
  app$choose("#design-kind", "i3p3")
  app$step("compare")
  app$choose("#scenarios-source", "own")
  app$expect_state(c(n_max = "12", rates = "Steep|10%|25%|50%"))
  app$expect_text("#compare-design_line", "i3.3.*12.patients")
})

test_that("a save straight after an edit has the edit, even if a scenario then lacks a rate", {
  # A tap leaves the focus in the box, which has not yet reported its text.
  edit_and_save <- function(css, text) {
    path <- app$download(name = "design.R", start = function() {
      app$script(sprintf(
        "const box = $('%s')[0]; box.value = '%s';
        box.dispatchEvent(new Event('input', {bubbles: true})); $('#file-save')[0].click();",
        css, text
      ))
    })
    run_shown(readLines(path))
  }
  cell <- ".rates tbody td:nth-child(4) input"
  app$expect_soon(function() app$script("return $('.rates .remove').length") == 1)
  expect_equal(edit_and_save(cell, "55%")$true_tox, rbind(Steep = c(0.1, 0.25, 0.55)))
  app$script("$('.doses .add')[0].click()")
  saved <- edit_and_save(dose_cell(4, "dose"), "80")
  expect_equal(saved$design$doses, c(10, 20, 40, 80))
  expect_equal(saved$app_state$rates, "Steep|10%|25%|55%")
  app$expect_text("#compare-results-problems", "\"Steep\" has no rate at dose 80")
  app$script("$('.doses .remove').last()[0].click(); $('.doses .add-below')[0].click()")
  app$expect_state(c(rates = "Steep||10%|25%|55%"))
  app$script("$('.doses .remove')[0].click()")
  app$expect_soon(function() app$script("return $('.rates input').length") == 4)
  app$type(cell, "50%")
})

test_that("the sample size is the smallest, whatever the largest size to try", {
  skip_on_cran()
  app$step("size")
  app$type("#size-pcs", "65%")
  size <- i3p3_sample_size(design, truth, 0.65, sizes = 1:30 * 3)
  for (most in c(60, 90)) {
    app$type("#size-most", as.character(most))
    rows <- read.csv(app$download(name = "sample-sizes.csv", start = function() {
      app$script("$('#size-sizes_csv')[0].click()")
    }))
    expect_equal(rows[[1]], seq(3, most, 3))
    app$expect_text("#size-answer", sprintf("65%% with %d patients", holding_size(size)))
  }
  app$type("#accrual-rate", "2")
  app$expect_text("#size-durations", "Your design takes [0-9]+ days.*2 .*Decide early")
  app$check_screen("size")
})

test_that("Back returns to the previous step, with the settings as they are now", {
  app$back()
  app$expect_text(".tab-pane.active h2", "Scenarios")
  app$expect_soon(function() grepl("step=compare.*&rate=2&", app$address()))
})

test_that("the Word file is of what is on screen, even while the preview is being written", {
  path <- app$download(name = "protocol.docx", start = function() {
    app$script("showStep('protocol'); $('#protocol-docx')[0].click()")
  })
  for (part in c("target DLT rate is 25%", "Steep", "BOIN")) expect_match(word_text(path), part)
  app$check_screen("protocol")
})

test_that("the protocol follows step 2's toxic rate, and leaves out a duration on request", {
  app$script("$('#worst-toxic_rate').val('47%').trigger('change');
    $('#design-backfill').prop('checked', true).trigger('change');")
  app$click("#protocol-with_duration")
  text <- word_text(app$download("#protocol-docx", "protocol.docx"))
  expect_match(text, "47% or more")
  expect_no_match(text, "Duration")
  app$script("$('#design-backfill').prop('checked', false).trigger('change')")
})

test_that("a saved design brings back every step in a new visit", {
  app$type("#protocol-title", "Study X")
  state <- app$state()
  path <- app$download("#file-save", "design.R")
  app$open(app$url)
  expect_equal(field_text("rate"), "3")
  app$upload("#file-open", path)
  app$expect_state(state)
})

test_that("a log with headers of its own is mapped, confirmed and advised on", {
  app$step("trial")
  app$expect_text("#trial-start", "No patients yet")
  app$check_screen("empty")
  app$upload("#trial-upload", withr::local_tempfile(fileext = ".csv", lines = c(
    "Patient,Given,Bad", "<img id=injected>,10,0", "P-02,10,0", "P-03,10,0"
  )))
  app$expect_text("#trial-read", "was not read")
  app$check_screen("refused")
  app$choose("select[id$='_dose']", "Given")
  app$choose("select[id$='_dlt']", "Bad")
  app$expect_text("#trial-read", "\"Bad\" for the DLTs.*<img id=injected> 10 No DLT")
  expect_equal(app$script("return $('#injected, .advice:visible').length"), 0)
  app$check_screen("reading")
  app$click("#trial-confirm")
  app$expect_text("#trial-advice", "3 patients at dose 20")
  app$type("#trial-outcomes", "1")
  app$expect_text("#trial-start", "uses the file .* and not the typed cohorts")
  app$expect_text("#trial-advice", "3 patients at dose 20")
  app$check_screen("advice")
  expect_no_match(app$address(), "P-02|Given|csv")
})

test_that("the choices serve the next upload and the next visit, and the Excel log stays at hand", {
  app$type("#trial-outcomes", "")
  later <- withr::local_tempfile(fileext = ".csv", lines = c("Patient,Given,Bad", "P-01,10,1"))
  app$upload("#trial-upload", later)
  app$expect_text("#trial-read", "\"Bad\" for the DLTs.*P-01 10 DLT")
  app$script("$('#trial-reading-save').parents('details').prop('open', true)")
  choices <- app$download("#trial-reading-save", "log-choices.R")
  expect_gt(file.size(app$download("#trial-template", "trial-log.xlsx")), 0)
  app$check_screen("kept")
  app$reload()
  app$upload("#trial-reading-open", choices)
  app$expect_text("#trial-reading-kept", "\"Given\" for the dose")
  app$upload("#trial-upload", later)
  app$expect_text("#trial-read", "P-01 10 DLT")
  app$click("#trial-reading-forget")
  app$expect_text("#trial-read", "was not read")
})

test_that("the link is copied", {
  app$script("navigator.clipboard.writeText = async (text) => { window.copied = text; }")
  app$click("#copy-link")
  app$expect_text("#link-copied", "Copied")
  expect_equal(app$script("return copied"), app$address())
})

test_that("an amendment is added and removed", {
  app$step("design")
  app$script("$('#amend-add').parents('details').prop('open', true)")
  app$type("#amend-from", "2")
  app$type("#amend-value", "4")
  app$click("#amend-add")
  app$expect_text("#design-rules", "amended from cohort 2")
  app$check_screen("amended")
  app$step("size")
  app$click("#size-adopt")
  app$expect_soon(function() grepl("\n2|n_max|", field_text("amendments"), fixed = TRUE))
  expect_equal(field_text("n_max"), "12")
  app$step("classroom")
  app$click("#classroom-finish")
  app$expect_text("#classroom-story", "Cohort 4: .* in 3 patients.*original design")
  app$step("design")
  app$expect_text("#amend-list", "Cohort size: 4.*Patients")
  app$click("#amend-list button")
  app$expect_soon(function() app$script("return $('#amend-list button').length") == 1)
  app$click("#amend-list button")
  app$expect_state(c(amendments = ""))
  app$step("trial")
})

test_that("on a phone, an upload leads to its Confirm button", {
  app$resize(390, 660)
  withr::defer(app$resize(1366))
  app$upload("#trial-upload", withr::local_tempfile(
    fileext = ".csv", lines = c("Patient,Dose,DLT,Zustand", paste0(1:12, ",10,0,gut"))
  ))
  app$expect_soon(function() app$in_view("#trial-confirm"))
  app$check_screen("unchecked")
  app$click("#trial-confirm")
  app$expect_text("#trial-advice", "Zustand")
  app$check_screen("to check")
})

test_that("a reload keeps the design and the scenarios, and no patient", {
  logs <- function() list.files(app$scratch, "[.]csv$", recursive = TRUE)
  expect_length(logs(), 1)
  app$reload()
  app$expect_text("#trial-start", "No patients yet")
  app$expect_text("#trial-design_line", "25%.*3.doses.*12.patients")
  wait_for(function() length(logs()) == 0, "the upload to be deleted")
  expect_equal(field_text("rates"), "Steep|10%|25%|50%")
})

test_that("a class opens a design's file, and steps through a trial", {
  app$step("classroom")
  app$upload("#file-open", withr::local_tempfile(fileext = ".R", lines = c(
    "design <- boin_design(0.3, doses = c('a', 'b'), cohort_size = 4)",
    "true_tox <- rbind(low = c(0, 0), high = c(1, 1), steep = c(0, 1))"
  )))
  app$choose("#classroom-picked", "steep")
  app$reload()
  app$expect_text("#classroom-doses", "a 0%.*b 100%")
  app$expect_text("#classroom-story", "4 patients at a")
  app$click("#classroom-forward")
  app$expect_text("#classroom-story", "Cohort 1: 0 DLTs in 4 patients")
  app$click("#classroom-forward")
  app$expect_text("#classroom-story", "Cohort 2: 4 DLTs in 4 patients at b")
  app$expect_text(".as-grid .lit", "^DU")
  app$check_screen("classroom")

  app$resize(390, 660)
  withr::defer(app$resize(1366))
  app$click("#classroom-forward")
  app$expect_text("#classroom-story", "Cohort 3")
  app$expect_soon(function() {
    all(vapply(c("#classroom-forward", ".lesson .advice", ".lesson .lit"), app$in_view, NA))
  })
})

test_that("every field, set at random, comes back from the address and from the file", {
  skip_on_cran()
  withr::local_seed(24)
  for (round in 1:2) {
    state <- random_state()
    app$upload("#file-open", design_file(design_file_text(state)))
    app$expect_state(state)
    app$reload()
    expect_identical(app$state()[names(state)], state)
    expect_identical(read_design_file(app$download("#file-save", "design.R")), state)
  }
})

test_that("the visit loaded nothing from elsewhere, and left no error in the log", {
  loaded <- app$script("return performance.getEntriesByType('resource').map(x => x.name)")
  expect_true(all(startsWith(loaded, app$url)))
  expect_no_match(paste(readLines(app$log), collapse = "\n"), "Error|Warning")
})

test_that("a lost connection is announced, and later edits still reach the address", {
  app$step("design")
  app$settle()
  app$stop()
  app$expect_text("#connection-lost", "connection to the app is lost")
  app$type("#design-target", "17%")
  app$expect_soon(function() grepl("target=17%25", app$address()))
  app$check_screen("disconnected")
})
