# The reports of a trial with several parts.

headings_of <- function(blocks) {
  unlist(lapply(Filter(function(x) x$type == "heading", blocks), `[[`, "content"))
}

test_that("one protocol has the needs, the shared text once, and the figures of the linked parts", {
  skip_on_cran()
  trial <- two_parts(
    mono = list(expansion = i3p3_expansion(9, response_limit = 0.2)), combo = list(n_max = 18)
  )
  accrual <- list(mono = i3p3_accrual(3), combo = i3p3_accrual(2, review = 7))
  response <- list(mono = rep(0.3, 4))
  blocks <- report_blocks(
    trial, true_tox = two_truths, true_response = response, accrual = accrual, n_trials = 500,
    seed = 1, sections = c("default", "script")
  )
  expect_equal(
    report_table(blocks, "needs")[["Needs in mono"]],
    paste0("dose ", c(20, 40, 80), " (level ", 2:4, ")")
  )
  headings <- headings_of(blocks)
  expect_equal(sum(headings == "Authority of the safety committee"), 1)
  expect_equal(sum(headings == "Doses and cohorts"), 2)
  text <- report_text(blocks)
  for (rule in describe_links(trial)) expect_match(text, rule, fixed = TRUE)
  expect_match(text, "a dose may be given only as Table 2 allows")
  expect_equal(anyDuplicated(unlist(lapply(blocks, `[[`, "key"))), 0)

  oc <- i3p3_simulate(
    trial, two_truths, true_response = response, accrual = accrual, n_trials = 500, seed = 1
  )
  expect_equal(run_script(script_of(blocks))$oc$by_scenario, oc$by_scenario)
  figures <- summary(oc)
  expect_equal(
    report_table(blocks, "waiting")[["Never opens"]], rounded_percent(figures$never_opened[2], 1)
  )
  expect_equal(
    report_table(blocks, "combo\noverall")[["Correct selection"]],
    rounded_percent(figures$pcs[2], 1)
  )
  expect_equal(report_table(blocks, "all parts")[["Mean days"]], fixed(oc$whole$duration, 0))
})

test_that("a protocol is exact where it can be, with scenarios that pair up", {
  skip_on_cran()
  trial <- i3p3_parallel(
    `once daily` = three_plus_three_design(0.3), `<b>` = crm_design(0.3, doses = 1:2, n_max = 9),
    needs = list(`<b>` = list(`once daily` = c(NA, 7))), together = FALSE
  )
  blocks <- report_blocks(trial, sections = "all")
  expect_match(report_text(blocks), "come from exact calculation")
  expect_equal(nrow(report_table(blocks, "all parts")), 5)
  expect_equal(run_script(script_of(blocks))$oc$method, "exact")
  expect_match(html_report(trial, sections = "conduct"), "part &quot;&lt;b&gt;", fixed = TRUE)
  expect_refused(
    report_blocks(trial, sections = c("default", "sample_size")), "protocol of one part"
  )
  expect_refused(report_blocks(trial, compare = boin_design(0.3)), "protocol of one part")
  expect_error(report_blocks(two_parts()), class = "i3p3_needs_accrual")
})

test_that("the status report opens with every part's advice and one plot", {
  skip_on_cran()
  decisions <- data.frame(Part = "Mono", cohort = 2, decision = "Escalate as planned")
  blocks <- report_blocks(
    two_parts(), data = two_parts_log, as_of = parts_day(95), decisions = decisions
  )
  types <- vapply(blocks, function(x) x[["style"]] %||% x$type, "")
  expect_equal(
    head(types[types %in% c("advice", "figure", "table")], 3), c("advice", "advice", "figure")
  )
  text <- report_text(blocks)
  advice <- i3p3_next_dose(two_parts(), two_parts_log, parts_day(95))
  for (name in names(advice)) {
    expect_match(
      text, sprintf("Part \"%s\". %s", name, advice_headline(advice[[name]])), fixed = TRUE
    )
  }
  expect_equal(report_table(blocks, "combo\ndoses")$Status, c("", "not allowed"))
  expect_match(report_table(blocks, "mono\ncohorts")[["Committee's decision"]][2], "as planned")
  decisions$Part <- "both"
  expect_refused(
    report_blocks(two_parts(), data = two_parts_log, decisions = decisions),
    "`decisions\\$part` must be"
  )
  expect_sound_docx(docx_report(two_parts(), data = two_parts_log, as_of = parts_day(95)))
})

test_that("the final report gives each part's result, also of one that never opened", {
  skip_on_cran()
  final <- function(...) report_text(report_blocks(two_parts(), data = list(...), type = "final"))
  expect_match(
    final(mono = "1NNN 2TTT", combo = ""),
    "Part \"combo\". It has no evaluable patient.*does not open"
  )
  expect_match(
    final(mono = "1NNN 2NNN 3NNN", combo = "1NNN"), "A 10 \\+ B 200 \\(level 1\\), provisionally"
  )
  expect_refused(final(mono = "", combo = ""), "no evaluable patient")
})

test_that("a following part's own rules allow for its limit", {
  skip_on_cran()
  trial <- two_parts(combo = list(start = 2), when_held = "stay")
  blocks <- report_blocks(trial, accrual = i3p3_accrual(3), sections = "conduct")
  expect_match(report_text(blocks), "So it can begin below its starting dose")
  expect_match(report_table(blocks, "combo\ndoses")$Note[1], "or if no higher dose is allowed")
  expect_no_match(report_text(blocks), "part \"combo\".*It ends at")
  expect_equal(likely_at_dose(trial$parts$combo, is_limited = TRUE), 30)
  trial$parts$combo <- crm_design(0.3, doses = 1:3, n_max = 9, window = 28)
  trial$together <- FALSE
  expect_match(
    report_text(report_blocks(trial, sections = "conduct")), "as if every dose were allowed"
  )
  for (section in c("characteristics", "script", "definitions")) {
    expect_match(report_text(report_blocks(trial, sections = section)), "The trial has 2 parts")
  }
})

test_that("the table of needs tells no need from no link, and from a wait for the end", {
  design <- i3p3_design(0.3, doses = 1:2)
  needs <- list(b = list(a = c(NA, 1)), c = list(b = 1:2))
  column <- function(together) {
    trial <- i3p3_parallel(a = design, b = design, c = design, needs = needs, together = together)
    needs_table(trial)[["Needs in a"]][c(1, 3)]
  }
  expect_equal(column(TRUE), c("Nothing", "Does not follow it"))
  expect_equal(column(FALSE), c("Only that it has ended", "Does not follow it"))
})
