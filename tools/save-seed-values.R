# Writes inst/qualify/seed-values.csv from the installed package. The results for a seed must not
# change between releases, so run it only for a new case or a corrected result, and read the
# difference.
#
#   R CMD INSTALL . && Rscript tools/save-seed-values.R
source("inst/qualify/run.R")
code <- load_checks("inst/qualify")

rows <- lapply(names(code$seed_groups), function(group) {
  cases <- code$seed_cases(group)
  lapply(names(cases), function(name) {
    figures <- code$result_figures(code$run_case(cases[[name]], threads = 1))
    sprintf("%s,%s,%s,%.13g", group, name, names(figures), figures)
  })
})
writeLines(con = "inst/qualify/seed-values.csv", c(
  "# Regression values, made by i3p3 itself from the calls in seed-cases.R. They are not an",
  "# independent reference. Written by tools/save-seed-values.R; do not edit.",
  sprintf("# i3p3 %s, R %s, %s", packageVersion("i3p3"), getRversion(), R.version$platform),
  "group,case,figure,value", unlist(rows)
))
