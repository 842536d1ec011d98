# Stage 4: the position of each row's dose. A level and an amount are never confused.

read_positions <- function(table, design) {
  stated <- stated_positions(table, design)
  if (has_role(table, "drug")) read_combinations(table, stated, design) else stated
}

# From the columns of levels and of doses; NULL if there is neither.
stated_positions <- function(table, design) {
  levels <- read_agreed(table, "level", function(column) read_levels(table, column, design))
  column <- columns_for(table, "dose")[1L]
  if (is.na(column) || !is.null(levels) && is.null(design$doses)) {
    for (other in columns_for(table, "schedule")) {
      check_one_way(table, other, fold_schedule(table$text[[other]]), levels)
    }
    return(levels)
  }
  if (is.null(design$doses)) {
    refuse_column(
      table, column, "holds doses, but the design lists none",
      "List the design's doses; or, if the column holds levels:",
      columns = c(level = table$headers[column])
    )
  }
  matched <- read_agreed(table, "dose", function(column) read_doses(table, column, design))
  refuse_cells(
    table, column, matched != levels,
    sprintf(
      "is level %s, but the row says level %s", level_of(design, matched), level_of(design, levels)
    ),
    "Correct one of the two, or give the design the protocol's levels.",
    candidates = role_candidates(
      c("dose", "level"), table$headers[c(column, columns_for(table, "level")[1L])],
      c("To use the dose alone", "To use the level alone")
    )
  )
  matched
}

# What a dose's header says about all its cells, as in "Dose (x10^6 cells/kg)" or "dose_mg QD".
header_dose <- function(header) remembered("dose header", header, parse_dose_header(header))

parse_dose_header <- function(header) {
  text <- tolower(fold_powers(gsub("_", " ", header, fixed = TRUE)))
  text <- sub("^(dose|level)(in)?", "\\1 ", sub("\\bmillions?\\b", "1e6", text))
  power <- first_match(text, "\\b1e[-+]?[0-9]+")
  unit <- first_match(text, unit_pattern)
  list(
    unit = fold_unit(unit), written = unit, schedule = schedule_in(text),
    power = if (nzchar(power)) as.numeric(power) else 1
  )
}

# "DL2" of "DL2 (20 mg)".
level_names <- function(text) {
  sub("(?<=[0-9a-zA-Z])\\h*[(:].*[0-9].*\\p{L}.*$", "", text, perl = TRUE)
}

# A column of bare numbers called `level` counts from the lowest dose, as the help page says.
is_plain_level <- function(table, column) {
  is_declared(table, "level") ||
    tolower(table$headers[column]) == "level" && !anyNA(read_counts(table$text[[column]]))
}

read_levels <- function(table, column, design) {
  text <- table$text[[column]]
  header <- table$headers[column]
  levels <- per_value(text, function(x) position_of(design, level_names(x)))
  refuse_cells(
    table, column, is.na(levels), paste("is not", known_levels(design)),
    c(
      "A design can take the protocol's own names for its levels.",
      "If the column holds amounts or labels, call it `dose`, or say so:"
    ),
    columns = c(dose = header)
  )
  doses <- design$doses
  if (!is_plain_level(table, column) && !(has_role(table, "dose") && !is.null(doses))) {
    # Protocols also say "dose level" for an amount.
    own <- if (is.character(doses)) split_amount(level_key(doses))$value else doses
    as_doses <- match(read_numbers(level_key(text)), own)
    named <- !is.null(design$levels) &&
      (tolower(header) == "level" || anyNA(read_numbers(text)) || is.null(doses))
    other_doses <- !anyNA(as_doses) & as_doses != levels
    doubtful <- if (is.null(doses)) all(levels > design$start) else other_doses
    either <- role_candidates(c("dose", "level"), header, c("To read doses", "To read levels"))
    refuse_cells(
      table, column, !named & doubtful, "could be a level or a dose",
      if (is.null(doses)) "If it holds doses, list them in the design.",
      candidates = if (is.null(doses)) either[2L] else either
    )
    in_brackets <- match_doses(dose_parts(text), design)
    refuse_cells(
      table, column, text != level_names(text) & in_brackets != levels,
      "gives a level and a dose that are not the same in the design",
      "Give the design the protocol's levels, or say which to read.", candidates = either
    )
  }
  levels
}

# A protocol with a level -1 starts at its "level 1", which is the design's second dose.
check_first_level <- function(table, positions, design) {
  if (is.null(design$levels) && !(has_role(table, "dose") && !is.null(design$doses))) {
    for (column in Filter(function(i) !is_plain_level(table, i), columns_for(table, "level"))) {
      refuse_cells(
        table, column, seq_along(positions) == 1L & positions < design$start,
        sprintf(
          "is ambiguous, since it comes first but the design starts at level %d", design$start
        ),
        c(
          "If the protocol has levels below 1, give the design the names of its levels.",
          "For example: `levels = c(-1, 1:4)`.",
          "If the column counts from 1 at the lowest dose, say so:"
        ),
        columns = c(level = table$headers[column])
      )
    }
  }
}

# split_amount(), also for one amount among other words, as in "Cohort 2: ABC-123 20 mg QD". Those
# words, without the names of cohorts and levels, are its `drug`.
dose_parts <- function(text) {
  if (are_plain_amounts(text)) {
    return(c(split_amount(text), list(drug = character(length(text)))))
  }
  remembered("dose", text, parse_doses(text))
}

parse_doses <- function(text) {
  text <- tolower(fold_powers(text))
  amount <- paste0("(?<![-\\p{L}0-9.,])[0-9][0-9.,]*(?:e[-+]?[0-9]+)?\\h*", unit_pattern)
  at <- regexpr(amount, text, perl = TRUE)
  inside <- at > 1L & !grepl("^[-+.,0-9\\h'\u2019]*$", substring(text, 1L, at - 1L), perl = TRUE)
  before <- ifelse(inside, substring(text, 1L, at - 1L), "")
  parts <- split_amount(ifelse(inside, substring(text, at), text))
  naming <- "\\b(cohort|dose level|level|dl|c)\\W{0,2}[0-9]+[a-z]?\\b|\\bdose\\b"
  parts$drug <- plain_words(gsub(naming, "", before, perl = TRUE))
  parts$schedule <- gsub(naming, "", parts$schedule, perl = TRUE)
  # "2 x 10 mg" and "10 to 20 mg" are no single amount.
  parts$value[grepl("(^| )[0-9.,]+ ?(x|to|-|/|\\+|->)\\W*$", before)] <- NA
  parts
}

fits_doses <- function(text, design) {
  if (is.null(design$doses)) {
    return(logical(length(text)))
  }
  parts <- dose_parts(text)
  own <- dose_parts(as.character(design$doses))
  amounts <- signif(c(own$value, own$value / own$power), 9L)
  is_among <- function(values) !is.na(values) & signif(values, 9L) %in% amounts
  fold_text(text) %in% fold_text(design$doses) | is_among(parts$value) | is_among(parts$grouped)
}

# Of several columns of doses, as in mg/kg and in mg, those that are in the design's unit.
in_design_unit <- function(table, columns, design) {
  units <- vapply(table$headers[columns], function(header) header_dose(header)$unit, "")
  own <- split_amount(as.character(design$doses))$unit
  fitting <- vapply(table$text[columns], function(x) all(fits_doses(filled_values(x), design)), NA)
  empty <- !vapply(table$text[columns], function(x) any(nzchar(x)), NA)
  if (length(unique(units)) == 1L || !all(nzchar(units))) {
    return(!empty)
  }
  !empty & if (any(nzchar(own))) units %in% own else units %in% units[fitting & !empty]
}

# The one dose of the design with each amount; where several have it, the one with that unit and
# schedule too. A bare number may leave out a label's power of ten, and units of mass are converted.
match_doses <- function(parts, design, value = parts$value) {
  own <- dose_parts(as.character(design$doses))
  if (is.numeric(design$doses)) own$value <- design$doses
  mixed <- length(unique(own$unit[!is.na(own$value)])) > 1L
  if (is.character(design$doses)) own$value[grepl(",", design$doses) & !is.na(own$grouped)] <- NA
  schedules <- fold_schedule(parts$schedule)
  own_schedules <- fold_schedule(own$schedule)
  vapply(seq_along(value), function(i) {
    fits <- is_same_amount(value[i], own$value)
    if (!any(fits) && parts$power[i] == 1) fits <- is_same_amount(value[i] * own$power, own$value)
    if (mixed) fits <- fits & own$unit == parts$unit[i]
    converted <- is_same_amount(value[i] * mass_factor(parts$unit[i], own$unit), own$value)
    if (any(converted)) fits <- converted
    if (sum(fits) > 1L) fits <- fits & own_schedules == schedules[i]
    if (sum(fits) == 1L) which(fits) else NA_integer_
  }, 0L)
}

read_doses <- function(table, column, design) {
  text <- table$text[[column]]
  parts <- stated_doses(table, column)
  key <- do.call(paste, c(list(text), parts[c("unit", "schedule", "scale")]))
  first <- !duplicated(key)
  distinct <- lapply(parts, `[`, first)
  position <- function(value) {
    scaled <- replace(distinct, "power", list(distinct$power * distinct$scale))
    found <- match_doses(scaled, design, value[first] * distinct$scale)
    # Plain numbers in the design may be in the header's millions.
    if (all(split_amount(as.character(design$doses))$power == 1)) {
      found[is.na(found)] <- match_doses(distinct, design, value[first])[is.na(found)]
    }
    found[match(key, key[first])]
  }
  plain <- position(parts$value)
  grouped <- position(if (table$typed[column]) NA * parts$grouped else parts$grouped)
  labelled <- if (is.character(design$doses)) match(fold_text(text), fold_text(design$doses))
  labelled <- labelled %||% rep(NA_integer_, length(text))
  refuse_cells(
    table, column, is.na(labelled) & !is.na(plain) & !is.na(grouped),
    "could be either of two doses",
    "Write it without a thousands mark, and without three decimals."
  )
  grouped[!table$point_groups & !grepl(",", text, fixed = TRUE)] <- NA
  found <- as.integer(ifelse(is.na(labelled), ifelse(is.na(plain), grouped, plain), labelled))
  check_found(table, column, found, design)
  check_dose_words(table, column, parts, found, design)
  found
}

check_found <- function(table, column, found, design) {
  refuse <- function(hint, ...) {
    doses <- enumerate_some(dose_labels(design["doses"], seq_along(design$doses)), 20L)
    refuse_cells(
      table, column, is.na(found), "is not one of the design's doses",
      c(sprintf("They are %s.", doses), hint), ...
    )
  }
  # Levels 1 and 2 beside the doses 1 and 2.5 fit in part.
  levels <- columns_for(table, "level")[1L]
  could_be_levels <- is.na(levels) && column %in% columns_for(table, "dose") &&
    !anyNA(position_of(design, level_names(table$text[[column]])))
  if (!all(is.na(found))) {
    refuse(
      c("Fill in each patient's starting dose.", "`i3p3_add_dose()` adds a dose to a design."),
      candidates = if (could_be_levels) {
        role_candidates("level", table$headers[column], "If the column holds levels")
      }
    )
  } else if (!is.na(levels)) {
    refuse("To use the levels alone:", columns = c(level = table$headers[levels]))
  } else {
    refuse(
      "If the column holds levels, call it `level`, or say so:",
      columns = c(level = table$headers[column])
    )
  }
}

# Each cell's amount, with the unit, the schedule and the power of ten (`scale`) that its header or
# another column gives it. `unit_from` and `schedule_from` are the columns that said so.
stated_doses <- function(table, column) {
  text <- table$text[[column]]
  distinct <- unique(text)
  parts <- lapply(dose_parts(distinct), `[`, match(text, distinct))
  parts$route <- sub("oral.*", "po", fold_schedule(first_match(parts$schedule, route_pattern)))
  parts$schedule <- fold_schedule(gsub(route_pattern, "", parts$schedule, perl = TRUE))
  header <- header_dose(table$headers[column])
  parts$scale <- rep(header$power, length(text))
  for (role in c("unit", "schedule")) {
    from <- rep(column, length(text))
    for (other in columns_for(table, role)) {
      cells <- replace(table$text[[other]], is_void(table$text[[other]]), "")
      if (role == "unit") {
        unit <- split_amount(sub("^(?![0-9])", "1 ", fold_powers(cells), perl = TRUE))
        parts$scale <- ifelse(unit$power == 1, parts$scale, unit$power)
        said <- unit$unit
        parts$written[nzchar(said)] <- unit$written[nzchar(said)]
      } else {
        said <- per_value(
          cells, function(x) fold_schedule(gsub(route_pattern, "", tolower(x), perl = TRUE))
        )
      }
      refuse_cells(
        table, other, nzchar(said) & nzchar(parts[[role]]) & said != parts[[role]],
        sprintf("is not the %s that the dose's own cell gives", role), "Correct one of the two."
      )
      from[nzchar(said)] <- other
      parts[[role]][nzchar(said)] <- said[nzchar(said)]
    }
    parts[[role]][!nzchar(parts[[role]])] <- header[[role]]
    parts[[paste0(role, "_from")]] <- from
  }
  parts$written[!nzchar(parts$written)] <- header$written
  parts$scale[parts$power != 1] <- 1
  parts
}

# What is said beside an amount must be what the design says, or else be the same throughout.
check_dose_words <- function(table, column, parts, found, design) {
  own <- lapply(dose_parts(as.character(design$doses)), `[`, found)
  amount <- !is.na(own$value)
  header <- header_dose(table$headers[column])
  expected <- function(field) {
    stated <- c(header[[field]], parts[[field]][amount])
    ifelse(nzchar(own$unit), own[[field]], stated[nzchar(stated)][1L])
  }
  converted <- parts$value * parts$scale * mass_factor(parts$unit, own$unit)
  wrong <- amount & nzchar(parts$unit) & parts$unit != expected("unit") &
    !is_same_amount(converted, own$value)
  refuse_cells(
    table, parts$unit_from[which(wrong)[1L]], wrong,
    sprintf("is not in %s, as the %s are, but in %s", expected("written"),
            ifelse(nzchar(own$unit), "design's doses", "other doses"), parts$written),
    "Give all doses in the design's unit."
  )
  planned <- fold_schedule(gsub(route_pattern, "", own$schedule, perl = TRUE))
  wrong <- amount & nzchar(parts$schedule) & nzchar(planned) & parts$schedule != planned
  refuse_cells(
    table, parts$schedule_from[which(wrong)[1L]], wrong,
    sprintf("is not on the schedule of the design's %s", quote_text(paste(design$doses[found]))),
    "Give each dose and schedule a label of its own among the design's doses."
  )
  open <- !nzchar(planned)
  check_one_way(
    table, c(setdiff(parts$schedule_from, column), column)[1L], parts$schedule, found, open
  )
  check_one_way(table, column, parts$drug, found, !nzchar(own$drug))
  routed <- nzchar(parts$route) & !grepl(route_pattern, own$schedule, perl = TRUE)
  check_one_way(table, column, parts$route, found, routed)
}

# Refuses a second schedule, or a second drug, among the `chosen` rows.
check_one_way <- function(table, column, ways, positions, chosen = TRUE) {
  said <- chosen & nzchar(ways)
  first <- which(said)[1L]
  another_way <- said & ways != ways[first]
  # A schedule may go without saying. Other words in a dose's cell may not, if only some patients at
  # that dose have them.
  words_matter <- column %in% columns_for(table, "dose") && !nzchar(schedule_in(ways[first]))
  lacks_words <- chosen & !said & positions %in% positions[said]
  refuse_cells(
    table, column, another_way | words_matter & lacks_words,
    sprintf("is not the same treatment as %s in row %d", quote_text(table$text[[column]][first]),
            table$rows[first]),
    paste(
      "If a patient's dose was changed, give only the first. Keep one schedule to a table, or give",
      "the design a dose for each, as in \"10 mg QD\" and \"10 mg BID\"."
    )
  )
}
