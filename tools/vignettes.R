# Renders the vignettes of a copy of the package into its inst/doc, using the installed i3p3.
#
#   Rscript tools/vignettes.R FOLDER
#
# R CMD build would compile the package a second time for this, and gives up without pandoc.

setwd(file.path(commandArgs(TRUE), "vignettes"))
doc <- file.path("..", "inst", "doc")
dir.create(doc, showWarnings = FALSE)
has_pandoc <- requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()
if (!has_pandoc) message("Without pandoc and rmarkdown, the vignettes get a plainer look.")

render <- function(file) {
  if (has_pandoc) {
    return(rmarkdown::render(file, quiet = TRUE, envir = new.env()))
  }
  before <- knitr::opts_chunk$get()
  on.exit(knitr::opts_chunk$restore(before))
  # In plain Markdown a caption can attach itself to the wrong table.
  options(knitr.table.format = "html")
  page <- sub("Rmd$", "html", file)
  # One vignette's figures must not overwrite another's, and an error must not end up on the page.
  knitr::opts_chunk$set(fig.path = paste0(file, "-"), fig.cap = "", error = FALSE)
  knitted <- knitr::knit(file, quiet = TRUE, envir = new.env())
  # These two would have the page load scripts from the web.
  markdown::mark_html(knitted, page, options = c("-js_highlight", "-js_math"))
  page
}

for (file in list.files(pattern = "[.]Rmd$")) {
  message("Vignette: ", file)
  made <- c(file, render(file), knitr::purl(file, quiet = TRUE))
  stopifnot(file.copy(made, doc, overwrite = TRUE))
}
