# The links between a trial's parts, in sentences and tables.

part_label <- function(name) paste("part", quote_text(name))

part_labels <- function(names) {
  paste(if (length(names) > 1L) "parts" else "part", enumerate(quote_text(names)))
}

parts_table <- function(trial) {
  each <- function(f) vapply(trial$parts, f, "", USE.NAMES = FALSE)
  doses <- function(design) {
    if (dose_count(design) == 0L) {
      return("")
    }
    ends <- dose_labels(design, unique(c(1L, dose_count(design))))
    sprintf("%s (%s)", paste(ends, collapse = " to "), count_of(dose_count(design), "level"))
  }
  new_frame(list(
    Part = names(trial$parts), Design = each(design_name),
    "Target DLT rate" = each(function(design) percent(design$target)), Doses = each(doses),
    "Patients" = each(function(design) {
      if (supports(design, "sample_size")) number(design$n_max) else "Up to 6 a dose"
    }),
    Follows = vapply(names(trial$parts), USE.NAMES = FALSE, FUN.VALUE = "", function(name) {
      toString(names(trial$needs[[name]]))
    })
  ))
}

# A row for each dose of each following part, and a column for each leading one.
needs_table <- function(trial) {
  leaders <- intersect(names(trial$parts), unlist(lapply(trial$needs, names)))
  no_level <- if (trial$together) "Nothing" else "Only that it has ended"
  rows <- bind_parts(lapply(rlang::set_names(names(trial$needs)), function(name) {
    design <- trial$parts[[name]]
    positions <- seq_len(dose_count(design))
    levels <- core_link(trial, name)$levels
    needed <- lapply(leaders, function(leader) {
      own <- levels[[leader]]
      if (is.null(own)) {
        return(rep("Does not follow it", length(positions)))
      }
      ifelse(own > 0L, dose_names(trial$parts[[leader]], pmax(own, 1L)), no_level)
    })
    names(needed) <- paste("Needs in", leaders)
    new_frame(c(list(Dose = dose_names(design, positions)), needed))
  }))
  stats::setNames(rows, capitalise(names(rows)))
}

describe_links <- function(trial) {
  if (length(trial$needs) == 0L) {
    return("The parts are independent: no part's results limit the doses of another.")
  }
  stated <- function(...) single_spaced(c(...))
  if (!trial$together) {
    return(stated(
      "A following part starts when the parts that it needs have ended their escalations, with
      every outcome known. The levels up to the MTD of each are then cleared, and no others.",
      "It may give only the doses whose needs are cleared, and treats the highest of them as its
      highest dose. If there is none, it does not open.",
      "A following part never affects a leading one."
    ))
  }
  stated(
    "While a leading part runs, a level is cleared if that part's dose is above it and the level is
    neither excluded nor beyond what that part may itself give. That dose is the one that its rules
    give on the day or, while it waits or fills a cohort, its current one. Before its first decision
    nothing is cleared. A de-escalation withdraws a clearance.",
    "Once a leading part has ended its escalation, with every outcome known, the levels up to its
    MTD are cleared, and no others can be.",
    "A following part may give a dose only while all that it needs are cleared. That holds for the
    open places of a cohort, and for backfill, too.",
    if (trial$when_held == "stay") {
      "If its rules name a dose that is not allowed but still could be, it takes the highest allowed
      dose. It waits if there is none, or if that dose has the most patients that a dose may have."
    } else {
      "If its rules name a dose that is not allowed but still could be, it waits."
    },
    "If that dose can never be allowed, the highest dose that is allowed or could be counts as its
    highest dose. If there is none, it stops with no MTD.",
    "Its MTD is chosen among the allowed doses. That MTD, and any stop before it has all its
    patients, are provisional until its leading parts have ended. No expansion opens before then.",
    "A following part never affects a leading one."
  )
}
