# A protocol's comparison with other designs. Their defaults differ in more than the dosing rule,
# and one such setting can explain most of a gap. So every difference is listed, and each design is
# also run *matched*: with the trial's own settings in place of its defaults.

# These describe the trial's doses, its history, or what follows the escalation. A design's own
# table is shown whole.
uncompared_settings <- c("doses", "levels", "added", "amendments", "expansion", "rule", "name")

check_compare <- function(compare) {
  if (length(compare) == 0L && (is.null(compare) || is.list(compare) && !is.object(compare))) {
    return(list())
  }
  if (is.object(compare) || !is.list(compare)) compare <- list(compare)
  if (length(compare) > 7L) {
    abort_argument("compare", compare, "a list of at most 7 designs", "More do not fit a page.")
  }
  lapply(compare, check_design, "compare")
}

# The DLT window and the first dose belong to the trial, so a design without them borrows them.
check_rival <- function(other, design, accrual) {
  count <- dose_count(design)
  if (!dose_count(other) %in% c(0L, count) || fewest_doses(other) > count) {
    abort_i3p3(
      sprintf(
        "The %s design in `compare` has %s, but `design` has %d.", design_name(other),
        count_of(fewest_doses(other), "dose"), count
      ),
      "Give every design the same `doses`.", argument = "compare"
    )
  }
  start <- start_position(design)
  if (dose_count(other) == 0L && !"start" %in% other$given && start > other$start) {
    other <- amended(other, start = start)
  }
  if (is.null(accrual) || !is.null(other$window)) other else amended(other, window = design$window)
}

# `other` with each setting that it shares with `design` and leaves to its default, where it can
# take that value. NULL if nothing changes, or if both are of one kind.
matched_design <- function(other, design) {
  if (other$kind == design$kind) {
    return(NULL)
  }
  shared <- intersect(design_kind(other)$settings, design_kind(design)$settings)
  kept <- c(
    other$given, uncompared_settings, "overrides", if (!is_same(other$target, design$target)) "ei",
    # A table with exclusions of its own may do without the rule that the other design needs.
    if (supports(design, "own_table") && has_own_exclusions(design)) exclusion_settings
  )
  matched <- other
  for (name in setdiff(shared, kept)) {
    value <- design[[name]]
    if (names_level(name) && !is.null(value)) {
      value <- level_of(other, position_of(design, value))
    }
    if (!isTRUE(all.equal(value, matched[[name]]))) {
      matched <- tryCatch(
        suppressWarnings(update_design(matched, stats::setNames(list(value), name))),
        i3p3_error = function(error) matched
      )
    }
  }
  if (!identical(matched, other)) matched
}

# The named list `others`, each followed by its matched form if it has one. The attribute `matched`
# is TRUE for those forms.
with_matched_designs <- function(others, design) {
  forms <- c(rbind(unname(others), lapply(unname(others), matched_design, design)))
  names(forms) <- c(rbind(names(others), sprintf("%s (matched)", names(others))))
  made <- lengths(forms) > 0L
  structure(forms[made], matched = rep(c(FALSE, TRUE), length(others))[made])
}

comparison_section <- function(findings) {
  others <- findings$others
  matched <- attr(others, "matched")
  own <- findings$name
  details <- lapply(which(!matched), function(i) {
    rival_blocks(findings, i, matched = if (isTRUE(matched[i + 1L])) i + 1L)
  })
  section(
    "Comparison with other designs",
    paragraph(
      refer("comparison"),
      sprintf("compares the %s design with %s,", own, enumerate(names(others)[!matched])),
      "in the same scenarios. A difference in the results can come from any difference in the",
      "settings, and not only from the dosing rules, so all of these are listed below.",
      if (any(matched)) {
        "A design marked \"matched\" has the settings of this trial in place of its own defaults."
      },
      if (!share_aim(c(list(findings$design), others))) {
        "Every design is judged by the target and the equivalence interval of this trial."
      }
    ),
    comparison_block(findings), do.call(c, unname(details))
  )
}

compared_measures <- c("pcs", "select_over", "no_selection", "safety", "sample_size", "dlts")

# Named lists of the same columns as one table, with each scenario's rows together. The names go
# under `heading`.
side_by_side <- function(tables, heading) {
  columns <- do.call(Map, c(list(f = function(...) c(rbind(...))), unname(tables)))
  scenarios <- tables[[1L]]$Scenario
  new_frame(c(
    list(Scenario = group_labels(scenarios, length(tables))),
    stats::setNames(list(rep(names(tables), length(scenarios))), heading), columns[-1L]
  ))
}

comparison_block <- function(findings) {
  designs <- c(stats::setNames(list(findings$design), findings$name), findings$others)
  studies <- c(list(findings$main), findings$rivals)
  timed <- findings$timed
  tables <- lapply(seq_along(studies), function(i) {
    own <- scenario_figures(studies[[i]])
    c(
      list(Scenario = own$scenario), figure_columns(own, compared_measures),
      if (!is.null(timed)) figure_columns(scenario_figures(timed[[i]]), "duration")
    )
  })
  rows <- side_by_side(stats::setNames(tables, names(designs)), "Design")
  table_block(
    rows, "Comparison of designs, scenario by scenario", "comparison", left = 1:2,
    group = length(designs), note = c(
      methods_note(studies, names(designs)), describe_assumptions(designs),
      if (!is.null(timed)) sprintf("Days: %s.", describe_method(timed[[1L]]$oc))
    )
  )
}

# The dosing rules of the `i`th other design, and the settings in which it differs. `matched` is the
# index of its matched form, if any.
rival_blocks <- function(findings, i, matched) {
  design <- findings$design
  other <- findings$others[[i]]
  name <- names(findings$others)[i]
  rows <- setting_differences(
    c(stats::setNames(list(design), findings$name), findings$others[c(i, matched)])
  )
  key <- paste("settings", i)
  rules <- describe_dosing(other)
  subsection(
    name,
    paragraph(
      if (identical(rules, describe_dosing(design)) && !supports(other, "own_table")) {
        "The dosing rules are those of this trial."
      } else {
        setdiff(rules, if (other$kind != design$kind) describe_dosing(design))
      },
      if (nrow(rows) > 0L) {
        phrase(refer(key), "lists the settings that differ from those of this trial.")
      } else {
        "No setting differs from those of this trial."
      }
    ),
    table_block(
      rows, sprintf("Settings in which %s differs from %s", name, findings$name), key,
      left = seq_along(rows)
    ),
    own_table_block(other, paste("table", i))
  )
}

# A row for each setting on which the designs differ, and a column for each design. A rule that one
# design lacks and the others have turned off is no difference.
setting_differences <- function(designs) {
  texts <- lapply(designs, describe_settings, dose_list = designs[[1L]])
  names <- setdiff(unique(unlist(lapply(texts, names))), uncompared_settings)
  cells <- vapply(texts, function(text) unname(text[names]), character(length(names)))
  unused <- is.na(cells) | cells %in% unused_setting_text
  differs <- apply(ifelse(unused, "", cells), 1L, function(row) any(row != row[1L]))
  cells[is.na(cells)] <- "does not apply"
  columns <- lapply(seq_along(designs), function(i) cells[differs, i])
  new_frame(c(
    list(Setting = setting_label(names[differs])), stats::setNames(columns, names(designs))
  ))
}
