# The sections of a protocol: their order, and the user's choice among them.

# In the document's order, by the names that `sections` takes. Each is a function of the findings
# (see report-studies.R) that returns blocks, or NULL where it does not apply.
protocol_sections <- function() {
  list(
    summary = summary_section,
    definitions = definitions_section,
    conduct = conduct_section,
    mtd = mtd_section,
    expansion = expansion_section,
    characteristics = oc_section,
    duration = duration_section,
    comparison = comparison_section,
    worst_case = worst_section,
    sample_size = sample_size_section,
    software = software_section,
    references = references_section,
    example = function(findings) example_section(findings$example, findings$design),
    paths = paths_section,
    script = script_section
  )
}

# Sections that are written only on request.
optional_sections <- c("worst_case", "script")

# Sections that refer to the scenarios, which "characteristics" sets out.
scenario_sections <- c("duration", "comparison", "sample_size")

has_section <- function(findings, name) name %in% findings$sections

follows <- function(findings) length(findings[["leaders"]]) > 0L

# What ends with the MTD: the "trial", its "escalation" or one "part".
stage_name <- function(findings) {
  stage <- dose_finding_stage(findings$design)
  if (stage == "trial" && !is.null(findings[["part"]])) "part" else stage
}

protocol_blocks <- function(findings, trial) {
  sections <- lapply(protocol_sections()[findings$sections], function(write) write(findings))
  letter_appendices(c(
    title_block(sprintf("Dose finding by the %s design", design_name(findings$design)), trial),
    sponsor_note(), do.call(c, unname(sections))
  ))
}

sponsor_note <- function() {
  paragraph(placeholder(
    "Highlighted text in square brackets is for the sponsor to complete or confirm. Delete this",
    "note once none remains."
  ))
}

appendix <- function(title, ...) {
  blocks <- section(title, ..., numbered = FALSE)
  blocks[[1L]]$appendix <- TRUE
  blocks
}

# With `apart`, the first begins a new page.
letter_appendices <- function(blocks, apart = FALSE) {
  at <- which(vapply(blocks, function(block) isTRUE(block$appendix), NA))
  for (i in seq_along(at)) {
    blocks[[at[i]]]$content <- sprintf("Appendix %s. %s", LETTERS[i], blocks[[at[i]]]$content)
  }
  if (apart) blocks[[at[1L]]]$new_page <- TRUE
  blocks
}

# The names of the sections to write, in order. `given` holds `compare`, `accrual` and `toxic_rate`.
check_sections <- function(sections, given) {
  known <- names(protocol_sections())
  sections <- sections %||% "default"
  allowed <- c("default", "all", known, paste0("-", known))
  if (!is.character(sections) || length(sections) == 0L || !all(sections %in% allowed)) {
    abort_argument(
      "sections", if (is.character(sections)) setdiff(sections, allowed) else sections,
      "\"default\", \"all\" or names of sections",
      sprintf("The sections are %s. A minus sign before a name leaves it out.", enumerate(known))
    )
  }
  dropped <- startsWith(sections, "-")
  asked <- if (all(dropped)) "default" else sections
  chosen <- known %in% asked | "all" %in% asked |
    "default" %in% asked & !known %in% optional_sections |
    "default" %in% asked & known == "worst_case" & !is.null(given$toxic_rate)
  chosen <- setdiff(known[chosen], c(
    substring(sections[dropped], 2L), if (is.null(given$accrual)) "duration",
    if (length(given$compare) == 0L) "comparison"
  ))
  refuse_lone_sections(chosen, given)
  chosen
}

refuse_lone_sections <- function(chosen, given) {
  lone <- if (!"characteristics" %in% chosen) intersect(scenario_sections, chosen)
  if (length(lone) > 0L) {
    abort_i3p3(
      sprintf(
        "`sections` has %s without \"characteristics\", which sets out the scenarios.",
        enumerate(quote_text(lone))
      ),
      "Add that section, or leave out the others too.", argument = "sections",
      plain = "The duration, the comparison and the sample size need the operating characteristics."
    )
  }
  needs <- c(compare = "comparison", toxic_rate = "worst_case")
  for (name in names(needs)[!needs %in% chosen]) {
    check_unused(
      Filter(length, given[name]), hint = sprintf("Add \"%s\" to `sections`.", needs[[name]])
    )
  }
}
