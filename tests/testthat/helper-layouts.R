# Simulated trials, dressed as teams keep them. Call under a seed.

# A row per patient, in treatment order. `outcome` is N, T, ? or x (not evaluable).
random_patients <- function(design) {
  cohorts <- i3p3_simulate(
    design, sort(runif(5, 0, 0.6)), n_trials = 1, seed = sample(1e6, 1), keep_trials = TRUE
  )$trials
  cohorts <- head(cohorts, sample(2:10, 1))
  cohort <- rep(seq_len(nrow(cohorts)), cohorts$n)
  count <- length(cohort)
  outcome <- ifelse(sequence(cohorts$n) <= cohorts$dlt[cohort], "T", "N")
  outcome <- outcome[order(cohort, runif(count))]
  outcome[outcome == "N" & runif(count) < 0.05] <- "x"
  outcome[outcome == "N" & cohort == max(cohort) & runif(count) < 0.3] <- "?"
  data.frame(
    cohort = cohort, level = cohorts$level[cohort], outcome = outcome,
    site = sample(3, count, TRUE),
    date = as.Date("2023-01-01") + sample(300, 1) + cumsum(sample(9, count, TRUE)) + 28 * cohort
  )
}

sometimes <- function(p) runif(1) < p

headed <- function(cells, ...) stats::setNames(list(as.character(cells)), pick(...))

spell_dates <- function(dates, style) {
  month <- month.abb[as.integer(format(dates, "%m"))]
  ifelse(is.na(dates), "", mapply(sub, "MON", month, format(dates, style)))
}

dressed_doses <- function(patients) {
  level <- patients$level
  mg <- c(10, 20, 40, 80, 120)[level]
  pick(
    headed(mg, "Dose", "Dose (mg)", "dose_mg", "Assigned dose", "Starting dose [mg]"),
    headed(sprintf(pick("%g mg", "%gmg", "%g mg QD"), mg), "Dose", "Dose level", "Planned dose"),
    headed(sprintf("XY-12 %g mg", mg), "TRT01A", "Treatment"),
    headed(paste0(pick("", "DL", "Level "), level), "Dose level", "DL", "level"),
    c(headed(level, "Dose level", "DL"), headed(mg, "Dose (mg)")),
    c(headed(mg, "Dose", "EXDOSE"), headed(rep("mg", length(mg)), "Unit", "EXDOSU"))
  )
}

dressed_outcomes <- function(patients) {
  says <- function(...) c(...)[match(patients$outcome, c("N", "T", "?", "x"))]
  dlt <- function(...) {
    headed(says(...), "DLT", "DLT?", "DLTFL", "DLT (Y/N)", "Dose-limiting toxicity", "Cycle 1 DLT")
  }
  words <- pick(c("No", "Yes"), c("N", "Y"), c("0", "1"), c("FALSE", "TRUE"))
  evaluable <- function(...) {
    headed(says(...), "Evaluable", "DLTEVLFL", "DLT evaluable?", "Evaluable for toxicity")
  }
  pick(
    dlt(words, pick("", "Pending", "TBD"), pick("NE", "Not evaluable")),
    c(dlt(words, "", pick(words[1], "")), evaluable(words[c(2, 2)], "", words[1])),
    c(dlt(words, words[c(1, 1)]), headed(
      says("Complete", "Complete", pick("In window", "Ongoing"), pick("Replaced", "Not evaluable")),
      "DLT period status", "DLT window"
    )),
    c(dlt(words, words[c(1, 1)]), evaluable(words[c(2, 2, 2, 1)]), headed(
      says(words[c(2, 1, 1, 1)]), "Completed DLT period", "Cycle 1 completed?"
    )),
    headed(says(1, 2, 3, 4), "DLT (1 = No, 2 = Yes, 3 = Pending, 4 = Not evaluable)"),
    headed(says(1, 0, "", "NE"), "DLT [0=yes; 1=no]"),
    headed(says("No DLT", "DLT", "Pending", "Not evaluable"), "DLT status", "Outcome")
  )
}

dressed_extras <- function(patients, style) {
  any_of <- function(...) sample(c(...), nrow(patients), TRUE)
  toxic <- patients$outcome == "T"
  extras <- c(
    headed(patients$site, "Site", "SITEID", "Centre"), headed(any_of("F", "M"), "Sex", "Gender"),
    headed(any_of(30:80), "Age", "Age (years)"), headed(any_of(0:5), "Prior lines", "ECOG"),
    headed(spell_dates(patients$date - any_of(9000:25000), style), "Date of birth", "DOB"),
    headed(spell_dates(patients$date - any_of(1:28), style), "Consent date", "Screening date"),
    headed(any_of("PR", "SD", "PD", "NE", ""), "Best response", "BOR"),
    headed(any_of("Y", "N"), "PK evaluable", "Evaluable for response", "Dose reduced?", "SAE"),
    headed(any_of("NSCLC", "CRC", "ALL"), "Diagnosis", "Cancer type", "Histology"),
    headed(ifelse(toxic, any_of("G4 neutropenia", "G3 rash"), ""), "DLT term", "DLT details"),
    headed(spell_dates(patients$date + ifelse(toxic, 9, NA), style), "DLT date", "Date of DLT"),
    headed(any_of("", "", "G1 nausea, resolved", "No DLT", "Scan \"pending\""), "Comments", "Notes")
  )
  sample(extras, sample(0:8, 1))
}

# `cells` is a matrix with the header in it; `exact` says whether it fixes the order within cohorts.
random_layout <- function(patients) {
  count <- nrow(patients)
  style <- pick(
    "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%dMON%Y", "%d-MON-%y", "MON %d, %Y"
  )
  within_site <- stats::ave(patients$site, patients$site, FUN = seq_along)
  ids <- pick(sprintf("%02d-%03d", patients$site, within_site), sprintf("P%02d", seq_len(count)))
  clock <- c(
    if (sometimes(0.7)) {
      headed(
        spell_dates(patients$date, style), "First dose", "C1D1", "TRTSDT", "Treatment start date"
      )
    },
    if (sometimes(0.6)) headed(paste0(pick("", "Cohort ", "C"), patients$cohort), "Cohort")
  )
  columns <- c(
    dressed_doses(patients), dressed_outcomes(patients), clock, dressed_extras(patients, style)
  )
  columns <- c(headed(ids, "Patient", "Subject ID", "USUBJID", "Pt #"), sample(columns))
  rows <- seq_len(count)
  if (length(clock) > 0) {
    rows <- pick(rows, rev(rows), sample(count), order(ids), order(patients$level))
  }
  cells <- rbind(names(columns), do.call(cbind, columns)[rows, , drop = FALSE])
  line <- function(text, p) if (sometimes(p)) c(text, character(ncol(cells) - 1))
  list(
    exact = any(!grepl("cohort", names(clock), ignore.case = TRUE)) || !is.unsorted(rows),
    cells = unname(rbind(
      line("Study XY-12-101: dose escalation and DLT log", 0.3), line("", 0.2), cells,
      line(sub("[0-9]{2}$", "99", ids[count]), 0.2), line("Total", 0.2), line("", 0.3),
      line("DLT = dose-limiting toxicity; NE = not evaluable", 0.3), line("Data cut: 1 May", 0.2)
    ))
  )
}

write_layout <- function(cells, path, excel) {
  if (!excel) {
    return(write.table(
      cells, path, sep = pick(",", ";", "\t"), qmethod = "double", row.names = FALSE,
      col.names = FALSE, eol = pick("\n", "\r\n")
    ))
  }
  sheets <- list(
    Log = replace(cells, cells == "", NA), Contacts = cbind(c("Site", 1), c("Phone", 2)),
    Lists = cbind(c("Dose", "10 mg", "20 mg"), c("DLT", "Yes", "No")), "Last week" = head(cells, 5)
  )
  book <- openxlsx::createWorkbook()
  for (name in sample(c("Log", sample(names(sheets)[-1], sample(0:3, 1))))) {
    openxlsx::addWorksheet(book, name, visible = name != "Last week")
    openxlsx::writeData(book, name, sheets[[name]], colNames = FALSE)
  }
  openxlsx::saveWorkbook(book, path, overwrite = TRUE)
}

# "true", "ANOTHER TRIAL", or the refusal's cause.
read_random_layout <- function(path, excel) {
  patients <- random_patients(mg_design())
  layout <- random_layout(patients)
  write_layout(layout$cells, path, excel)
  read <- try_reading(path)
  if (!is.character(read)) {
    return(cause_of(read))
  }
  arranged <- function(words) {
    if (layout$exact) words else words[order(patients$cohort[seq_along(words)], words)]
  }
  truth <- paste0(patients$level, patients$outcome)
  if (identical(arranged(read), arranged(truth))) "true" else "ANOTHER TRIAL"
}
