ccd <- function(n, dlt) if (dlt / n <= 0.2) "E" else if (dlt / n >= 0.4) "D" else "S"

i3p3_rule <- function(ei) {
  function(n, dlt) {
    if (dlt / n < ei[1] - 1e-10) {
      "E"
    } else if (dlt / n > ei[2] + 1e-10 && (dlt - 1) / n >= ei[1] - 1e-10) {
      "D"
    } else {
      "S"
    }
  }
}

# The same design, as a table that is no longer than it must be.
as_table_design <- function(design) {
  cells <- all_cells(max(most_in_decision(design), design$overrides$n))
  cells$decision <- unlist(Map(i3p3_rule(design$ei), cells$n, cells$dlt))
  settings <- c(design_arguments(design), list(rule = as.data.frame(cells), name = "i3+3"))
  suppressWarnings(do.call(table_design, settings))
}

# A result without its designs, and without the sentence that names the rule.
numbers_in <- function(x) {
  if (!is.list(x)) {
    return(x)
  }
  lapply(unclass(x)[!rlang::names2(x) %in% c("design", "designs", "kind", "reason")], numbers_in)
}

test_that("with the rule of i3+3 it plans as i3+3 does, whatever the settings", {
  withr::local_seed(31)
  for (i in 1:30) {
    design <- random_design("i3p3", 6:14)
    truth <- random_truth(design)
    results <- function(design) {
      numbers_in(list(
        i3p3_exact(design, truth), i3p3_simulate(design, truth, n_trials = 200, seed = i),
        i3p3_table(design, up_to = most_at_dose(design)), i3p3_decision_frequencies(design, truth),
        i3p3_paths(design, cohorts = 2), i3p3_benchmark(design, truth)
      ))
    }
    expect_equal(results(as_table_design(design)), results(design))
  }
})

test_that("and in calendar time, and in a real trial", {
  withr::local_seed(32)
  for (i in 1:25) {
    design <- random_dated_design("i3p3")
    truth <- random_truth(design)
    log <- untidy_log(design)
    timed <- function(design) {
      numbers_in(i3p3_simulate(
        design, truth, n_trials = 100, seed = i, accrual = i3p3_accrual(4), keep_trials = TRUE,
        true_response = 0 * truth + 0.5
      ))
    }
    expect_equal(timed(as_table_design(design)), timed(design))
    settings <- c(design_arguments(design), list(rule = i3p3_rule(design$ei), name = "i3+3"))
    own <- suppressWarnings(do.call(table_design, settings))
    advice <- function(design) {
      day <- max(log$start_date) + 10
      mtd <- suppressWarnings(i3p3_select_mtd(design, log, as_of = day))
      numbers_in(list(i3p3_next_dose(design, log, day), mtd))
    }
    expect_equal(advice(own), advice(design))
  }
  truth <- c(0.1, 0.2, 0.3, 0.5)
  sizes <- function(design) numbers_in(i3p3_sample_size(design, truth, 0.62))
  expect_equal(sizes(table_design(0.3, i3p3_rule(c(0.25, 0.35)))), sizes(i3p3_design(0.3)))
})

test_that("a function is called once a cell, and the design holds no code", {
  calls <- 0
  design <- table_design(0.3, function(dlt, n) {
    calls <<- calls + 1
    factor(ccd(n, dlt))
  }, "CCD")
  expect_equal(design$rule, table_design(0.3, ccd)$rule)
  i3p3_exact(i3p3_vary(design, n_max = c(12, 60)), c(0.1, 0.3))
  expect_equal(calls, sum(2:201))
  expect_false(any(rapply(unclass(design), is.function)))
  expect_equal(eval(str2lang(paste(code_of(constructor_call(design)), collapse = "\n"))), design)
  expect_equal(
    table_design(0.25, i3p3_table(g3_design(), up_to = 12), n_max = 12)$rule,
    i3p3_table(g3_design(), up_to = 12)$cells[-1]
  )
})

test_that("the exclusion rule comes first, and the table's own DU excludes too", {
  cell <- function(design) table_cells(design, c(3, 3), 2:3)
  expect_equal(cell(table_design(0.3, ccd)), c("D", "DU"))
  expect_equal(cell(table_design(0.3, ccd, exclusion_cutoff = 1)), c("D", "D"))
  strict <- table_design(0.3, function(n, dlt) if (dlt > 1) "DU" else ccd(n, dlt), doses = 1:3)
  advice <- i3p3_next_dose(strict, "1NNN 2TTN")
  expect_equal(advice$decision, "DU")
  expect_match(advice$reason, "the design's table gives DU for 2 of 3")
  expect_match(chart_boxes(strict)[["excluded"]], "^Does the table give DU")
})

test_that("a fault in the rule is named with its cell", {
  cells <- table_design(0.3, ccd)$rule[1:90, ]
  with_rule <- function(rule, ...) table_design(0.3, rule, n_max = 12, ...)
  expect_refused(table_design(0.3), "`rule` is missing")
  expect_refused(with_rule("ccd"), "a function of `n` and `dlt`, or a data frame")
  expect_refused(with_rule(cells[-8, ]), "no cell for n = 3, dlt = 2")
  expect_refused(with_rule(cells[cells$n %% 3 == 0, ]), "no cell for n = 1, dlt = 0")
  expect_refused(with_rule(cells[0, ]), "no cell for n = 1, dlt = 0")
  expect_refused(with_rule(cells[c(1:90, 8), ]), "n = 3, dlt = 2. repeats a cell")
  expect_refused(with_rule(cells[-1]), "has no one column `n`")
  expect_refused(with_rule(i3p3_table(list(g3_design(), boin_design(0.3)))), "tables of 2 designs")
  typed <- data.frame(N = cells$n, DLT = paste(cells$dlt), Decision = tolower(cells$decision))
  typed$note <- "seen"
  expect_equal(with_rule(rbind(typed, NA))$rule, with_rule(cells)$rule)
  typed$DLT[9] <- ">=3"
  expect_refused(with_rule(typed), "Row 9 of `rule` .n = 3, dlt = >=3. needs whole numbers")
  cells$decision[9] <- "Stop"
  expect_refused(with_rule(cells), "n = 3, dlt = 3. has the decision .Stop.")
  expect_refused(with_rule(function(n, dlt) if (n < 5) "S"), "n = 5, dlt = 0. It gave NULL")
  expect_refused(with_rule(function(n, dlt) if (dlt < 2) "E" else stop("no")), "n = 2, dlt = 2. no")
  expect_refused(with_rule(function(x) "E"), "n = 1, dlt = 0.*unused argument")
  expect_refused(with_rule(ccd, name = "a\nb"), "`name` must be one line")
  expect_warning(
    with_rule(function(n, dlt) if (n == 6 && dlt == 3) "E" else ccd(n, dlt)),
    "bolder decision: 2 of 6 gives S, but 3 of 6 gives E"
  )
})

test_that("a trial never goes beyond the table in silence", {
  design <- table_design(
    0.3, function(n, dlt) if (n <= 9) ccd(n, dlt) else NA, doses = 1:3, max_at_dose = 9, window = 28
  )
  expect_equal(max(i3p3_table(design)$cells$n), 9)
  expect_refused(i3p3_table(design, up_to = 12), "at most 9")
  expect_refused(i3p3_vary(design, max_at_dose = 12), "no cell for n = 10, dlt = 0")
  expect_refused(i3p3_vary(design, backfill = TRUE), "from n = 1 to 27")
  overrun <- "1NNT 1NNT 1NNT 1NNT"
  expect_error(i3p3_next_dose(design, overrun), "no cell for n = 1[012]", class = "i3p3_error")
  longer <- i3p3_amend(design, 3, rule = ccd, max_at_dose = 15)
  expect_equal(i3p3_next_dose(longer, overrun)$decision, "S")
  short <- table_design(0.3, table_design(0.3, ccd)$rule[1:90, ], n_max = 12)
  expect_equal(i3p3_sample_size(short, c(0.1, 0.3), 0.99)$curve$n_max, c(3, 6, 9, 12))
})

test_that("it is printed and written under its name, with its whole table", {
  design <- table_design(0.3, ccd, "CCD {n} 5%s", doses = 1:4, n_max = 21)
  expect_match(printed(design), "CCD {n} 5%s design", fixed = TRUE)
  expect_match(printed(design), "DLTs . Patients +1 +2 .* 21")
  expect_no_match(printed(design), "i3[+]3|exception")
  blocks <- report_blocks(design, compare = table_design(0.3, i3p3_rule(c(0.25, 0.35)), "Rival"))
  expect_states_rules(report_text(blocks), design)
  sizes <- function(key) {
    parts <- Find(function(block) identical(block$key, key), blocks)$content
    unlist(lapply(parts, function(part) names(part)[-1]))
  }
  expect_equal(sizes("decisions"), paste(1:21))
  expect_equal(sizes("table 1"), paste(1:30))
  expect_no_match(report_text(blocks), "i3[+]3|the rules above apply")
  bolder <- function(n, dlt) if (n == 3 && dlt == 1) "E" else ccd(n, dlt)
  expect_match(
    printed(i3p3_amend(design, 3, rule = bolder)), "its table gives E in place of S for 1 of 3"
  )
})

test_that("a table that is probably not what was meant draws a warning", {
  expect_warning(table_design(0.3, function(y, m) ccd(m, y)), "gives D for 0 DLTs in 1")
  expect_warning(table_design(0.3, function(n, dlt) "S"), "never escalates")
  table <- i3p3_table(i3p3_design(0.3))
  expect_warning(table_design(0.2, table), "a table for a target of 0.3")
  design <- table_design(0.3, table)
  expect_warning(i3p3_vary(design, exclusion_cutoff = 1), "although `exclusion_cutoff` changes")
  expect_warning(i3p3_amend(design, 2, target = 0.28), "although `target` changes")
  expect_no_warning(i3p3_vary(table_design(0.3, ccd), exclusion_cutoff = 1))
})

test_that("an amendment is told by the tables as they are printed, and both are given", {
  design <- table_design(0.3, ccd, n_max = 12)
  excluded_anyway <- function(n, dlt) if (n == 2 && dlt == 2) "S" else ccd(n, dlt)
  amended <- printed(i3p3_amend(design, 2, rule = excluded_anyway))
  expect_no_match(amended, "in place of")
  expect_match(amended, "The decision table of Custom before cohort 2")
})

test_that("a matched rival keeps its exclusion rule if the table excludes by its own cells", {
  own <- function(n, dlt) if (dlt >= 3 && dlt / n >= 0.45) "DU" else ccd(n, dlt)
  design <- table_design(0.3, own, exclusion_cutoff = 1, n_max = 24)
  matched <- matched_design(boin_design(0.3), design)
  expect_equal(c(matched$exclusion_cutoff, matched$n_max), c(0.95, 24))
})
