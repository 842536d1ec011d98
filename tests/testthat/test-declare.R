makers <- c("design", "i3p3_predict", "i3p3_backfill", "i3p3_expansion", "i3p3_accrual")

# The parts that a record lacks.
missing_parts <- function(record, maker) {
  holds <- function(test) isTRUE(tryCatch(test, error = function(error) FALSE))
  groups <- unlist(lapply(names(design_kinds()), function(kind) {
    c("all", kind, kind_named(kind)[c("family", "capabilities")])
  }))
  names(Filter(isFALSE, list(
    label = holds(is_string(record$label)),
    check = holds(is.function(record$type$check)),
    text = holds(is.function(record$type$text)),
    default = holds(is.list(list(get("default", record)))),
    core = holds(is.character(record$core$readers)),
    field = holds(is.list(record$field) && record$type$typed %in% names(field_types())),
    taken_by = maker != "design" || holds(mean(record$taken_by %in% groups) == 1),
    since = holds(record$since %in% seq_len(format_version))
  )))
}

test_that("every setting has every part", {
  for (maker in makers) {
    for (name in names(settings_of(maker))) {
      expect_equal(missing_parts(settings_of(maker)[[name]], maker), character(), label = name)
    }
  }
  bare <- setting("A label", flag_type(), core = core_number(), taken_by = "intervall")
  expect_equal(missing_parts(bare, "design"), c("default", "field", "taken_by"))
})

test_that("each constructor takes exactly the declared settings", {
  for (maker in makers[-1]) expect_equal(names(formals(maker)), names(settings_of(maker)))
  named <- unlist(lapply(paste0(names(design_kinds()), "_design"), function(f) names(formals(f))))
  expect_setequal(named, c("...", names(settings_of("design"))))
  expect_setequal(names(formals(i3p3_design)), c("...", kind_named("i3p3")$settings))
})

test_that("a constructor's signature shows the defaults that it uses", {
  for (kind in c("i3p3", "three_plus_three", "crm", "blrm")) {
    constructor <- match.fun(paste0(kind, "_design"))
    shown <- Filter(Negate(rlang::is_missing), as.list(formals(constructor)))
    shown <- lapply(shown[names(shown) != "doses"], eval, list(target = 0.3))
    plain <- constructor(0.3, doses = 1:5)
    spelt_out <- do.call(constructor, c(list(target = 0.3, doses = 1:5), shown))
    expect_equal(tidy(spelt_out)$value, tidy(plain)$value)
  }
  expect_equal(formals(i3p3_expansion)$looks, quote(n))
})

test_that("the core gets the declared numbers", {
  design <- boin_design(
    0.3, doses = 1:4, max_at_dose = 9, window = 21, backfill = i3p3_backfill(total = 5),
    late_dlt = "report"
  )
  expect_equal(
    core_numbers(design, 4)[c("max_at_dose", "stop_at_n", "titration_to", "mtd_weights")],
    list(max_at_dose = 9, stop_at_n = Inf, titration_to = Inf, mtd_weights = 1)
  )
  expect_equal(
    core_timing(design, i3p3_accrual(3))$numbers[
      c("window", "backfill_cap", "backfill_total", "counts_late_dlt", "mean_gap")
    ],
    list(window = 21, backfill_cap = 12, backfill_total = 5, counts_late_dlt = FALSE, mean_gap = 10)
  )
  # What only the calendar reads must not give a design an engine of its own.
  expect_identical(engine_for(design, 4), engine_for(without_time(design), 4))
})

test_that("an object from an earlier release gets the settings that it lacks", {
  old <- structure(list(cap = 9L, needs_response = FALSE), class = "i3p3_backfill")
  expect_equal(i3p3_design(0.3, backfill = old)$backfill, i3p3_backfill(9))
  old$totl <- 6
  expect_refused(i3p3_design(0.3, backfill = old), "`totl = 6` would go unused.*`total`")
})

test_that("a template takes settings, counts and the user's text as they are", {
  design <- i3p3_design(0.3, n_max = 1)
  expect_equal(
    rule_text(design, "{n_max evaluable patient} in the
      {stage}, at {ei}: {said}{absent}.", said = "{target}  50%s", absent = NULL),
    "1 evaluable patient in the trial, at 25% to 35%: {target}  50%s."
  )
  expect_error(rule_text(design, "{n_maks}"), "n_maks")
})
