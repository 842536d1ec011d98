design <- i3p3_design(0.3, doses = c(10, 20, 40))
pasted <- function(..., into = "", scenario = 0, block = 0, editable = TRUE) {
  place <- list(into = into, scenario = scenario, block = block, editable = editable)
  paste_scenarios(c(text = paste(c(...), collapse = "\n"), place), design)
}

test_that("a pasted block is read in any usual layout and spelling", {
  skip_on_cran()
  rates <- rbind(c(0.05, 0.125, 0.3), c(0.1, 0.3, 0.55))
  spellings <- list(
    rates, 100 * rates, paste0(100 * rates, "%"), chartr(".", ",", rates),
    paste0(chartr(".", ",", 100 * rates), "\u00a0%")
  )
  headers <- list(NULL, c("10 mg", "20 mg", "40 mg"), c(10, 20, 40), 1:3, paste("Dose", 1:3))
  names <- list(NULL, c("Low one", "High"), 1:2)
  cases <- expand.grid(spelling = 1:5, header = 1:5, name = 1:3, separator = c("\t", ";"))
  read <- Map(function(spelling, header, name, separator) {
    corner <- if (name > 1) c("", "Scenario")[1 + header %% 2]
    cells <- cbind(names[[name]], matrix(spellings[[spelling]], 2))
    cells <- rbind(if (header > 1) c(corner, headers[[header]]), cells)
    pasted(apply(cells, 1, paste, collapse = separator), "")$rates
  }, cases$spelling, cases$header, cases$name, as.character(cases$separator))
  expected <- vapply(list(paste("Scenario", 1:2), names[[2]], 1:2), function(names) {
    paste(names, c("5%|12.5%|30%", "10%|30%|55%"), sep = "|", collapse = "\n")
  }, "")
  expect_equal(unlist(read), expected[cases$name])
  for (text in c("0.1, 0.2, 0.4", "0.1,0.2,0.4", "10,20,40", "0,1 0,2 0,4", " 10 % 20 % 40 %")) {
    expect_equal(pasted(text)$rates, "Scenario 1|10%|20%|40%")
  }
})

test_that("the note says how the block was understood", {
  expect_match(
    pasted("10\t20\t40", "5\t10\t30")$notes,
    "\"Scenario 1\" were replaced. The first row.*headers.*no column of names.*as percentages"
  )
  named <- pasted("Steep\t10\t20\t40", "Flat\t0.5\t1\t3", "Flat\t5\t9\t9")
  expect_equal(named$rates, "Steep|10%|20%|40%\nFlat #1|0.5%|1%|3%\nFlat #2|5%|9%|9%")
  expect_no_match(named$notes, "headers")
})

test_that("a block that cannot be read is refused, by its cell", {
  expect_refused(pasted("a\t0.1\tn/a\t0.3"), "\"a\" has \"n/a\" at dose 20")
  expect_refused(pasted("0.1\t0.2\t30", "0.1\t0.2\t0.3"), "\"Scenario 1\" has \"30\" at dose 40")
  expect_refused(pasted("a\t10\t20\t130"), "has \"130%\" at dose 40")
  expect_refused(pasted("a\t0.1\t\t0.3"), "no rate at dose 20")
  expect_refused(pasted("a\t0.1\t0.2"), "2 rates in a row.*whole rows.*the 3 doses")
  expect_refused(pasted("a\tx\ty\tz", "b\t0.1\t0.2", "c\t1\t1\t1"), "no rate at dose 40")
  expect_refused(pasted("0.1\t0.2\t0.3\t0.4"), "has 4 rates, but the design has 3 doses")
  expect_refused(pasted("5\t10\t20\t30", "2\t4\t6\t8"), "has 4 rates")
  expect_refused(pasted("Dose\t40\t20\t10", "a\t0.3\t0.2\t0.1"), "another order")
  expect_refused(pasted("\t\n"), "no rates")
  expect_refused(pasted(strrep("0.1\t", 1e4)), "10,000 characters")
})

test_that("a header of doses never becomes a scenario", {
  for (corner in c("Dose (mg)", "Dose, mg", "mg/m2", "Dose in mg", "Dose level", "Doses [mg QD]")) {
    for (separator in c("\t", " ")[seq_len(2 - grepl(",", corner))]) {
      lines <- gsub("_", separator, c(paste0(corner, "_10_20_40"), "Low one_5_10_30"))
      expect_equal(pasted(lines)$rates, "Low one|5%|10%|30%")
      expect_refused(pasted(lines[1]), "no rates, apart from any row of headers")
    }
  }
  expect_match(pasted("Mine\t10\t20\t40", "b\t5\t6\t7")$notes, "same numbers as the doses")
})

test_that("a paste changes only the scenarios that it goes into", {
  table <- "a|1%|2%|3%~4%|5%|6%\nb|2%|3%|4%~5%|6%|7%\nc|3%|4%|5%"
  lines <- function(...) strsplit(pasted(..., into = table)$rates, "\n")[[1]]
  before <- strsplit(table, "\n")[[1]]
  expect_equal(lines("15\t25\t35"), replace(before, 1, "a|15%|25%|35%~4%|5%|6%"))
  expect_equal(lines("new\t15\t25\t35", scenario = 1), replace(before, 2, "new|15%|25%|35%"))
  expect_equal(
    lines("5\t6\t7", "6\t7\t8", scenario = 2),
    c(before[1:2], "c|5%|6%|7%", "Scenario 4|6%|7%|8%")
  )
  expect_equal(lines("5\t6\t7", "6\t7\t8"), c("Scenario 1|5%|6%|7%", "Scenario 2|6%|7%|8%"))
  expect_equal(lines("c\t5\t6\t7", scenario = 2, block = 1)[3], "c|3%|4%|5%~5%|6%|7%")
  expect_refused(lines("a\t5\t6\t7", scenario = 2, block = 1), "No scenario at that place")
  expect_refused(lines("5\t6\t7", editable = FALSE), "cannot be edited")
})

test_that("a header of other doses is refused", {
  for (corner in c("", "Dose (mg)", "Scenario")) {
    expect_refused(
      pasted(paste0(corner, "\t5\t10\t20"), "a\t5\t10\t30"),
      "header has 5, 10, 20, but the doses are 10, 20, 40"
    )
  }
  expect_refused(pasted("5 mg\t10 mg\t20 mg", "5\t10\t30"), "header has 5 mg")
  expect_refused(pasted("Scenario\tDL2\tDL3", "1\t5\t10", "2\t6\t12"), "header has Scenario")
  expect_refused(pasted("Scenario\tlow\thigh", "1\t5\t10", "2\t6\t12"), "2 rates in a row")
  expect_refused(pasted("Name\t20 mg\t40 mg\tMTD", "a\t5\t10\t2"), "header has 20 mg, 40 mg, MTD")
  expect_equal(pasted("low\tmiddle\thigh", "5\t10\t30")$rates, "Scenario 1|5%|10%|30%")
})

test_that("a pasted table keeps the responses of the same scenarios, and names those that go", {
  table <- "a|1%|2%|3%~4%|5%|6%\nb|2%|3%|4%~5%|6%|7%"
  revised <- pasted("c\t5\t6\t7", "a\t6\t7\t8", into = table)
  expect_equal(revised$rates, "c|5%|6%|7%\na|6%|7%|8%~4%|5%|6%")
  expect_match(revised$notes, "response or other events of \"b\" are gone")
  both <- pasted(
    "a\t5\t6\t7", "response rate\t10\t20\t30", "b\t6\t7\t8", "Response rate\t20\t30\t40",
    into = table
  )
  expect_equal(both$rates, "a|5%|6%|7%~10%|20%|30%\nb|6%|7%|8%~20%|30%|40%")
  expect_no_match(both$notes, "gone")
  expect_refused(pasted("Responses\t10\t20\t30"), "no scenario above it")
})

test_that("beside percentages 1 is 1%, and a fraction says how it was read", {
  expect_equal(pasted("1\t5%\t10%")$rates, "Scenario 1|1%|5%|10%")
  expect_equal(c(typed_scenarios("a|1|5%|10%", design)), c(0.01, 0.05, 0.1))
  expect_equal(typed_numbers("1, 5%", "ei"), c(0.01, 0.05))
  expect_warning(rates <- typed_scenarios("a|5%|10%|0.5", design), "\"0.5\" has no % sign.*50%")
  expect_equal(rates[3], 0.5)
  expect_equal(c(expect_silent(typed_scenarios("a|0.1|0.5|1", design))), c(0.1, 0.5, 1))
})
