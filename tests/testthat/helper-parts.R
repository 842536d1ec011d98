# Linked parts for the tests, and simulated parts taken through the advice.

# A design that can exclude a dose with no DLT at all stops on a pending patient in a simulation,
# and does not in a real trial.
random_part <- function(kind) {
  repeat {
    design <- random_dated_design(kind)
    stops <- vapply(1:4, FUN.VALUE = NA, function(n) {
      none <- numeric(dose_count(design))
      any(i3p3_select_mtd(design, n = replace(none, 1, n), dlt = none)$estimates$excluded)
    })
    if (!any(stops)) {
      return(design)
    }
  }
}

# Each part's advice on `oc`'s one kept trial, just before `part` doses a patient on `day`. A
# leading part's first dose at that very moment can be what clears a level.
parts_advice_on <- function(oc, day, f = i3p3_next_dose, part = "") {
  logs <- Map(oc$parts, names(oc$parts), f = function(own, name) {
    rows <- own[["whole_trials"]] %||% own[["trials"]]
    dosed <- sum(rows$start_date < day | rows$start_date == day & name != part)
    if (!is.null(rows)) simulated_log(rows, dosed + 1, day, own$accrual)
  })
  f(oc$trial, logs, as_of = day)
}

# With `halt`, every simulated patient of a following part has the place that the advice offers.
expect_parts_replayed <- function(oc) {
  rows <- oc[["whole_trials"]] %||% cbind(oc$trials, expansion = FALSE)
  for (i in which(rows$part %in% names(oc$trial$needs))) {
    advice <- parts_advice_on(oc, rows$start_date[i], part = rows$part[i])[[rows$part[i]]]
    testthat::expect_true(offers_place(advice, rows[i, ]), label = paste("The place in row", i))
    testthat::expect_match(advice$reason, "^[^:]+: [^:]+[.]$")
  }
  end <- max(rows$start_date) + 400
  last <- parts_advice_on(oc, end)
  selected <- parts_advice_on(oc, end, i3p3_select_mtd)
  for (name in names(last)) {
    testthat::expect_equal(last[[name]]$departures, character())
    testthat::expect_equal(last[[name]]$decision, "stop")
    testthat::expect_equal(selected[[name]]$mtd, rows$mtd[match(name, rows$part)])
  }
}

# A combination that stays one level behind the monotherapy.
two_parts <- function(..., mono = list(), combo = list()) {
  part <- function(doses, settings) {
    do.call(i3p3_design, modifyList(list(target = 0.3, doses = doses, window = 28), settings))
  }
  i3p3_parallel(
    mono = part(c(10, 20, 40, 80), mono),
    combo = part(data.frame(A = c(10, 20, 40), B = 200), combo),
    needs = list(combo = list(mono = c(2, 3, 4))), ...
  )
}

two_truths <- list(mono = c(0.05, 0.15, 0.3, 0.5), combo = c(0.1, 0.25, 0.45))

parts_day <- function(days) as.Date("2026-01-01") + days

# The monotherapy's outcomes at level 2 are known on day 60, and those at level 3 on day 100.
two_parts_log <- data.frame(
  Patient = sprintf("P%02d", 1:12), Part = rep(c("mono", "combo"), c(9, 3)),
  Cohort = rep(c(1:3, 1), each = 3), Level = rep(c(1:3, 1), each = 3), DLT = "No",
  start_date = parts_day(c(0:2, 30:32, 70:72, 61:63))
)

combo_advice <- function(leading, following, ...) {
  i3p3_next_dose(two_parts(...), list(mono = leading, combo = following))$combo
}
