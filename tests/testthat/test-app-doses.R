skip_if_not_installed("shiny")

doses_of <- function(table, ...) app_design(dose_table = table, ...)

test_that("the table gives the doses, their levels and their drugs", {
  design <- doses_of("-1|2,5 mg\n1|5 mg\n2|1 000 mg, days 1 and 8 %7C oral", start = "2")
  expect_equal(design$levels, c(-1, 1, 2))
  expect_equal(design$doses, c("2,5 mg", "5 mg", "1 000 mg, days 1 and 8 | oral"))
  expect_equal(doses_of(design_dose_text(design))$doses, design$doses)
  both <- doses_of("1|10|100\n1a|15|150|3\n2|20\n3|20|200", two_drugs = "yes")
  expect_equal(as.list(both$drugs), list(A = c(10, 15, 20, 20), B = c(100, 150, 150, 200)))
  expect_equal(as.list(both$added), list(level = "1a", from_cohort = 3))
  expect_match(design_line(both), "4.doses . A.[+].B .*amended")
})

test_that("a dose that is added in mid-trial leaves a model as it was", {
  design <- doses_of("1|10\n2|20\n2a|30||4\n3|40", kind = "crm", window = "")
  first <- crm_design(0.3, doses = c(10, 20, 40))
  expect_equal(design$skeleton, i3p3_add_dose(first, 30, "2a", 4)$skeleton)
})

test_that("a row that cannot be a dose is refused", {
  for (cell in c("20 mg and 40 mg", "20, 40", "20,40,80", "20 40 80", "2 mg; 4 mg", "2 & 4 mg")) {
    expect_refused(doses_of(paste0("|10 mg\n|", cell)), "Row 2 has several doses")
  }
  expect_refused(doses_of("|5\n|10\n|40\n|20\n|80 mg"), "not in increasing order")
  expect_refused(doses_of("|5\n||"), "Row 2 has no dose")
  expect_refused(doses_of("1|5\n|10"), "Row 2 has no level")
  expect_refused(doses_of("1|5\n2|10||?"), "Row 2 needs the first cohort")
  expect_refused(doses_of(""), "Give 1 to 30 doses")
  expect_warning(doses_of("|5\n|10\n|20 mg"), "only some have a unit")
})

test_that("R warns of doses of which only some have a unit", {
  design <- function(...) i3p3_design(0.3, doses = c(...))
  expect_warning(design("5", "40", "20", "80 mg"), "some have a unit, and their numbers are not in")
  expect_warning(
    i3p3_design(0.3, doses = data.frame(A = c("5", "10 mg"), B = 1)), class = "i3p3_dose_units"
  )
  for (doses in list(c("1", "2", "2a"), c("500 ug", "1 mg"), c("0", "5 mg"), c("5", "high"))) {
    expect_no_warning(design(doses))
  }
})

test_that("the flow chart names both drugs, however long their names", {
  for (name in c("A", "Examplimab, intravenous, every 3 weeks")) {
    drugs <- stats::setNames(data.frame(c("10 mg", "20 mg"), "200 mg"), c(name, "Partnertinib"))
    start <- chart_boxes(i3p3_design(0.3, doses = drugs))[["start"]]
    expect_match(start, paste0(name, ".*Partnertinib"))
  }
})

test_that("ranges and percentages are read as they are meant", {
  for (text in c("3-6", "3 to 6", "3\u20136")) {
    expect_equal(app_design(cohort_size = text)$cohort_size, i3p3_random_cohort(3:6))
  }
  expect_equal(app_design(cohort_size = "3 or 6")$cohort_size, i3p3_random_cohort(c(3, 6)))
  expect_equal(app_design(cohort_size = "1, 3")$cohort_size, c(1, 3))
  expect_refused(app_design(cohort_size = "1, 3-6"), "one range")
  for (text in c("25-35%", "25 - 35 %", "25% to 35")) {
    expect_equal(app_design(ei = text)$ei, c(0.25, 0.35))
  }
  expect_warning(expect_equal(app_design(ei = "0.25-35%")$ei, c(0.25, 0.35)), "read as 25%")
  expect_equal(eval(typed_rows("10%, 20%\n20, 40", "")), rbind(1:2 / 10, c(0.2, 0.4)))
  design <- i3p3_design(0.3, doses = 1:3)
  expect_equal(c(typed_scenarios("a|10%|20|40", design)), c(0.1, 0.2, 0.4))
  expect_refused(typed_scenarios("a|5%|6%|7%\nb|0.1|0.2|30", design), "has \"30\"")
})
