# Several drugs along one ordered list of combinations. The user gives `doses` as a data frame with
# a column per drug. The design keeps it as `drugs`, and its `doses` are labels that name every
# drug, so that all other code sees an ordinary list of doses.

most_drugs <- 6L

# "A 10 mg + B 5 mg" for each row, or "10 mg + 5 mg".
combination_labels <- function(drugs, named = TRUE) {
  parts <- lapply(drugs, function(doses) if (is.character(doses)) doses else number(doses))
  if (named) parts <- Map(paste, names(drugs), parts)
  do.call(paste, c(unname(parts), sep = " + "))
}

drug_names <- function(design) paste(names(design[["drugs"]]), collapse = " + ")

# The design with its `doses` checked, and with `drugs` if they were given as a data frame.
with_checked_doses <- function(design) {
  combined <- is.data.frame(design[["doses"]])
  drugs <- design[[if (combined) "doses" else "drugs"]]
  if (!is.null(drugs)) {
    design$drugs <- check_drugs(drugs)
    labels <- combination_labels(design$drugs)
    if (!combined && !identical(design[["doses"]], labels)) {
      abort_i3p3(
        "The design's `doses` and `drugs` no longer agree.",
        "Make the design again, with `doses` as a data frame.", argument = "doses"
      )
    }
    design$doses <- labels
  }
  design["doses"] <- list(check_doses(design[["doses"]]))
  design
}

check_drugs <- function(drugs, name = "doses") {
  usable <- is.data.frame(drugs) && length(drugs) %in% seq_len(most_drugs) &&
    nrow(drugs) %in% seq_len(limits$doses) && are_labels(rlang::names2(drugs)) &&
    !anyDuplicated(fold_text(names(drugs)))
  if (!usable) {
    abort_argument(
      name, drugs,
      sprintf(
        "a data frame of 1 to %d rows, with a distinctly named column for each of up to %d drugs",
        limits$doses, most_drugs
      ),
      "For example: `data.frame(A = c(\"10 mg\", \"20 mg\"), B = \"200 mg\")`."
    )
  }
  names(drugs) <- enc2utf8(names(drugs))
  drugs <- new_frame(Map(check_drug_doses, drugs, paste0(name, "$", names(drugs))))
  check_drug_order(drugs, name)
  drugs
}

check_drug_doses <- function(doses, name) {
  if (is.factor(doses)) doses <- as.character(doses)
  amounts <- is_numbers(doses) && all(is.finite(doses) & doses >= 0)
  if (!is.null(dim(doses)) || !(if (is.character(doses)) are_labels(doses) else amounts)) {
    abort_argument(
      name, doses, "amounts or labels, none missing or negative",
      "Write 0 where a combination leaves the drug out."
    )
  }
  if (is.character(doses)) enc2utf8(as.vector(doses)) else as.double(doses)
}

check_drug_order <- function(drugs, name) {
  hint <- paste(
    "List the combinations in the order of escalation, each at least as high in every drug as the",
    "one before. Escalation over a full grid of two drugs is not supported."
  )
  for (drug in names(drugs)) {
    row <- first_decrease(drugs[[drug]])
    if (!is.na(row)) {
      abort_i3p3(
        sprintf(
          "The dose of %s goes down from %s in row %d to %s in row %d.", drug,
          drugs[[drug]][row - 1L], row - 1L, drugs[[drug]][row], row
        ),
        hint, argument = name
      )
    }
  }
  row <- anyDuplicated(fold_text(combination_labels(drugs)))
  if (row > 0L) {
    abort_i3p3(sprintf("Row %d repeats an earlier combination.", row), hint, argument = name)
  }
}

# The first position at which one drug's dose falls, or NA. Among labels that cannot be compared as
# amounts, a fall is a return to an earlier label or to zero.
first_decrease <- function(doses) {
  later <- seq_along(doses)[-1L]
  amounts <- dose_amounts(doses)
  if (!is.null(amounts)) {
    return(later[diff(amounts) < 0][1L])
  }
  keys <- fold_text(doses)
  zero <- split_amount(doses)$value %in% 0
  falls <- vapply(later, function(i) {
    pair <- dose_amounts(doses[i - 1:0])
    returns <- keys[i] != keys[i - 1L] && keys[i] %in% keys[seq_len(i - 1L)]
    returns || zero[i] && !zero[i - 1L] || isTRUE(pair[2L] < pair[1L])
  }, NA)
  later[falls][1L]
}

# The name of the only drug whose dose changes along the list, or NULL.
escalated_drug <- function(drugs) {
  changes <- vapply(drugs, function(doses) any(doses != doses[1L]), NA)
  if (sum(changes) <= 1L) names(drugs)[which.max(changes)]
}

# The doses that a model's amounts refer to: those of the design, or of its one escalated drug.
measured_doses <- function(design) {
  drugs <- design[["drugs"]]
  if (is.null(drugs)) {
    return(design[["doses"]])
  }
  drug <- escalated_drug(drugs)
  if (!is.null(drug)) drugs[[drug]]
}

design_amounts <- function(design) dose_amounts(measured_doses(design))

# Amounts on the scale of design_amounts(), with their unit and drug: "100 mg of A".
amount_labels <- function(design, amounts) {
  unit <- amount_unit(measured_doses(design))
  drug <- if (!is.null(design[["drugs"]])) paste(" of", escalated_drug(design$drugs))
  paste0(number(amounts), if (nzchar(unit)) " ", unit, drug)
}

# `drugs` with the one-row data frame `dose` at the place where no drug goes down.
with_combination <- function(drugs, dose) {
  alike <- is.data.frame(dose) && nrow(dose) == 1L &&
    identical(sort(names(dose)), sort(names(drugs)))
  if (alike) dose <- check_drugs(dose[names(drugs)], "dose")
  if (!alike || !identical(lapply(dose, typeof), lapply(drugs, typeof))) {
    abort_argument(
      "dose", dose, paste("a data frame of one row, with doses of", enumerate(names(drugs))),
      "Write each drug's dose as the design does."
    )
  }
  extended <- lapply(0:nrow(drugs), function(after) new_frame(Map(append, drugs, dose, after)))
  ordered <- Filter(function(rows) all(is.na(vapply(rows, first_decrease, 0L))), extended)
  if (length(ordered) != 1L) {
    abort_i3p3(
      sprintf("%s has no single place among the design's doses.", combination_labels(dose)),
      "It must be new, and no drug may go down on the way to it or from it.", argument = "dose"
    )
  }
  ordered[[1L]]
}
