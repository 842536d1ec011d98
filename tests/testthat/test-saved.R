# What each release saved (tools/save-fixtures.R) must open here, and come out the same.

# Everything but the wording, which a release may improve.
figures_of <- function(x) {
  if (!is.list(x)) {
    return(x)
  }
  fields <- setdiff(names(x), c("reason", "notes", "departures", "design", "designs"))
  lapply(unclass(x)[setdiff(fields, "format_version")], figures_of)
}

# A later release may add fields and columns, but must keep these.
expect_kept <- function(now, then, label) {
  if (!is.list(then)) {
    return(expect_equal(now, then, tolerance = 1e-9, label = label))
  }
  for (name in names(then)) expect_kept(now[[name]], then[[name]], paste0(label, "$", name))
}

test_that("each format version has its saved file", {
  files <- test_path("fixtures", sprintf("format-%d.rds", seq_len(format_version)))
  expect_true(all(file.exists(files)))
})

for (file in list.files(test_path("fixtures"), "^format-.*rds$")) {
  saved <- readRDS(test_path("fixtures", file))

  test_that(paste("the designs of", file, "give the saved numbers"), {
    for (i in seq_along(saved$calls)) {
      now <- eval(saved$calls[[i]], saved["designs"])
      expect_kept(figures_of(now), figures_of(saved$results[[i]]), format(saved$calls[[i]][[1]]))
    }
  })

  test_that(paste("the designs and results of", file, "print, convert and plot"), {
    skip_on_cran()
    for (design in saved$designs) {
      expect_match(printed(design), "target")
      expect_equal(as.numeric(i3p3_vary(design, start = 2)[[1]]$start), 2)
    }
    for (result in saved$results) {
      expect_gt(nchar(printed(result)), 50)
      expect_gt(nrow(as.data.frame(result)), 0)
      drawn(plot(result))
    }
  })
}

test_that("a saved trial with several parts gives the saved numbers, and its results print", {
  files <- list.files(test_path("fixtures"), "^parts-.*rds$", full.names = TRUE)
  expect_gt(length(files), 0)
  for (saved in lapply(files, readRDS)) {
    expect_match(printed(saved$designs$trial), "Needs in mono")
    for (i in seq_along(saved$calls)) {
      then <- saved$results[[i]]
      expect_kept(figures_of(eval(saved$calls[[i]], saved$designs)), figures_of(then), "parts")
      expect_match(printed(then), "Part \"combo\"")
    }
  }
})
