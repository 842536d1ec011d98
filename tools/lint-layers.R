# Checks that calls in R/ run downward only: a file may use what its own layer or a lower one
# defines, and the layers that show results may not call the core. See lint.sh, and the table of
# layers in docs/architecture.md.

# Lowest first. Each file belongs to the layer of the pattern that matches its name, and to
# "functions" if none does.
layers <- c(
  basics = "^(RcppExports|i3p3-package|check|conditions|format|help-)",
  doses = "^dose-",
  designs = "^(declare|design)",
  `trial data` = "^(read|trial)-",
  functions = NA,
  output = "^(blocks|render-|print-|plot-|pipelines)",
  reports = "^report",
  app = "^app"
)

layer_of <- function(file) {
  matches <- which(vapply(layers, function(pattern) isTRUE(grepl(pattern, file)), NA))
  c(matches, which(is.na(layers)))[[1]]
}

# For each top-level definition in a file, its name and the global names that it uses.
definitions <- function(file) {
  assignments <- Filter(
    function(code) is.call(code) && identical(code[[1]], as.name("<-")),
    parse(file.path("R", file), encoding = "UTF-8")
  )
  lapply(assignments, function(code) {
    uses <- codetools::findGlobals(as.function(list(code[[3]])))
    list(file = file, layer = layer_of(file), name = deparse(code[[2]]), uses = uses)
  })
}

upward_uses <- function(user, defined) {
  shows_results <- user$layer >= match("output", names(layers))
  is_forbidden <- function(used) {
    used$layer > user$layer || shows_results && used$file == "RcppExports.R"
  }
  forbidden <- Filter(is_forbidden, defined[intersect(user$uses, names(defined))])
  vapply(forbidden, function(used) {
    sprintf(
      "R/%s: %s (%s) uses %s from R/%s (%s)", user$file, user$name, names(layers)[user$layer],
      used$name, used$file, names(layers)[used$layer]
    )
  }, "")
}

defined <- unlist(lapply(list.files("R", "[.]R$"), definitions), recursive = FALSE)
names(defined) <- vapply(defined, `[[`, "", "name")
problems <- sprintf("%s is defined twice", names(defined)[duplicated(names(defined))])
for (user in defined) problems <- c(problems, upward_uses(user, defined))
writeLines(problems)
quit(status = as.integer(length(problems) > 0))
