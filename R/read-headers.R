# The role that a header names. A header is cut into words, each word has a *topic*, and a role is a
# set of topics. So "DLT evaluable?", "Evaluable for DLTs (Y/N)" and "DLTEVLFL" have the same role.
#
# These lists only save the user from declaring a column. Safety does not depend on them: a column
# with no role is unchecked (read-unchecked.R).

topic_words <- lapply(c(
  dlt = "dlt dlts", tox = "tox toxicity toxicities safety", ae = "ae aes sae adverse",
  dose = "dose doses dosage dos dosis", level = "level lvl dl", unit = "unit units uom",
  cohort = "cohort cohorte kohorte wave", schedule = "schedule sched frequency freq frq regimen",
  arm = "arm arms substudy route formulation combination combo", group = "part group phase",
  study = "study trial protocol", site = "site centre center hospital institution institute",
  patient = "patient subject participant pt subj pat case patienten paciente paziente",
  patients = "patients subjects participants pts ids",
  id = "id identifier code mrn", number = "nr num number", name = "name",
  screen = "screening screen screened scr consent icf", row = "row record line serial",
  order = "order sequence seq", count = "n count size total sample",
  rate = "rate percent pct proportion probability",
  treat = "treatment trt tx dosing drug infusion injection administration admin imp medication
    gabe",
  treated = "treated dosed infused",
  enrolled = "enrolled registered accrued recruited randomised randomized included",
  enrolment = "enrolment enrollment enrol registration accrual randomisation randomization rand
    inclusion",
  given = "assigned planned actual allocated received given administered nominal prescribed amount
    assignment",
  first = "first 1st 1 start started starting initial began fst erste ersten premiere primera",
  end = "last end off next second",
  changed = "prior previous history concomitant cumulative reduced reduction modified modification",
  date = "date dt dtc dtm dat datetime datum fecha", onset = "onset",
  days = "day days dy d weeks week time duration", followup = "followup fu followed",
  window = "window period observation assessment evaluation obs", span = "span",
  visit = "visit cycle course", status = "status stat state disposition",
  eval = "evaluable evaluability eval evl ev evaluated assessable assessed evaluables auswertbar
    valutabile",
  set = "population pop set analysis determining", not = "not non without free never",
  excluded = "replaced excluded exclude exclusion omit censored", fail = "fail failure failed",
  left = "left withdrawn withdrew withdrawal discontinued discontinuation dropout",
  complete = "complete completed completion completers compl comp finished cleared passed done
    reached",
  pending = "pending ongoing awaiting awaited outstanding", outcome = "outcome result",
  detail = "term terms description desc describe type details detail specify criteria criterion
    category",
  grade = "grade", judge = "investigator physician sponsor src committee adjudicated",
  comment = "comment comments note notes remark remarks commentaire kommentar bemerkung comentario",
  backfill = "backfill backfilled bf", expansion = "expansion", monitored = "monitored",
  moderate = "moderate", response = "response responder responders responded responses resp bor
    recist",
  endpoint = "efficacy eff pk pd tumour tumor disease",
  baseline = "baseline age sex gender race ethnic ethnicity height weight bsa bmi birth brth dob
    initials ecog karnofsky diagnosis histology indication country",
  filler = "a an the of for in to on at by is was were has had have did does any with during
    within der de and or per yn flag fl ind indicator observed occurred occurrence occur
    experienced experiencing experience reported seen present confirmed event events value best
    overall objective clinical current years yrs abbreviation castor"
), function(words) strsplit(words, "\\s+")[[1L]])

word_topics <- stats::setNames(rep(names(topic_words), lengths(topic_words)), unlist(topic_words))

# The words that may be joined without a space. With every filler, "dlto" would be "dl" and "to".
word_parts <- c(names(word_topics)[word_topics != "filler"], "fl", "flag", "yn", "for", "any")

# Phrases that mean something other than their words, each with the words to read in its place.
header_phrases <- c(
  # Baseline facts, and the stock columns of REDCap, Castor and OpenClinica.
  "^(number of )?(prior|previous) (lines?|therap[a-z]+|regimens?)( of therapy)?$" = "baseline",
  "^(ecog )?(ecog|performance|smoking) status$|^(tumou?r|cancer) type$" = "baseline",
  "^disease stage$|^(age|race|ethnic|ecog|bmi) ?(u|n|bl|gr[0-9]|group)$" = "baseline",
  "^(redcap )?(data access group|survey identifier|repeat (instrument|instance))$" = "baseline",
  "^(participant|record) creation date$|^survey timestamp$" = "baseline",
  "^(interviewer|version)( name)?$|^interview date$" = "baseline",
  "^(redcap )?event name$|^(folder|instance)( name)?$|^time ?point$" = "visit",
  # Outcomes and their timing.
  "\\bdose ?limiting ?(tox[a-z]*|events?)" = "dlt", "\\bfollow ?up\\b" = "followup",
  "\\bback fill" = "backfill", "\\b(in|un|non)(evaluable|assessable)\\b|^ne$" = "not evaluable",
  "\\b(y n|n y|yes (or )?no|no yes|true false|0 1|1 0)( ne| na| pending)*\\b" = " ",
  "^(still |currently )?(in|under) (the )?(dlt )?(window|period|observation)$" = "pending window",
  "(?<!in |during |in the |during the )\\bdlt (window|period|assessment|evaluation|observation)" =
    "dlt span window",
  "^days (observed|completed) (out )?of [0-9]+$|^current study day$" = "followup days",
  "^(days|time) (on study|observed|since first dose)$" = "followup days",
  "\\b(c|cycle) ?0?1 ?(d|day) ?0?1\\b|^(date (of )?)?day ?[01]\\b" = "first dose date",
  "\\b(c|cycle|course) ?0?1\\b|\\b(first|1st) (cycle|course)\\b" = "window",
  "\\b(first )?[0-9]+ ?(days?|d|weeks?)\\b|\\b(days?|d) ?([0-9] (to )?)?[0-9]{2}\\b" = "window",
  "\\bend of (the )?(?=dlt|window)" = "", "\\boff study (?=date)|(?<=date )off study" = "left ",
  "\\b(grade|gr|g) ?2\\b" = "moderate", "^no (?=dlts?$)" = "not ", "\\bno\\b" = "number",
  "^(is |result |outcome )?final$" = "complete", "^(met|meets) dlt criteria$" = "dlt",
  "^dlt criteria met$" = "dlt", "^dose determining" = "dlt evaluable",
  "\\brecist ?(v|version)? ?1 [01]\\b" = "recist",
  # Patients and doses.
  "^(hospital|nhs|medical record) number$" = "mrn", "\\bon study (?=date)" = "enrolment ",
  "\\b(dose )?escalation cohort" = "cohort", "\\bdose expansion" = "expansion",
  "\\b(doses|times) (per |a )?(day|week|daily)$|^dosing (days|interval)$" = "frequency",
  "^cycle length$" = "frequency", "\\bdoses (?=received|given|administered|taken)" = "count dose ",
  "\\bstudy (?=drug|treatment|medication|day)" = "",
  "\\b(dd?|mm?|yy(yy)?) (dd?|m{1,3}|mon) (dd?|yy(yy)?)\\b|\\bddm(mm|on)yy(yy)?\\b" = "date",
  # The names of CDISC.
  "^usubjid$" = "study patient id", "^(trt(0?1)?[ap]|extrt|actarm)$" = "actual treatment",
  "^(trt|tr01)sdt[mc]?$|^(rfx?|ex)stdtc$|^exstdat$" = "first dose date", "^armcd$" = "arm",
  "^(ex)?dose?u$" = "dose unit", "^(exdose|dose[ap])$" = "dose", "^exdosfrq$" = "frequency",
  "^(saffl|trtfl)$" = "treated", "^eo[st]stt$" = "treatment status", "^rficdtc?$" = "consent date",
  "^cohort[nc]$" = "cohort", "^dltf?n$" = "dlt", "^dds(fl)?$" = "dlt evaluable",
  "^a?visitn(um)?$|^avisit$" = "visit"
)

# A header has `role` if it has a topic from each group in `...`, and no topics other than those and
# the ones that it `allows`.
role_rule <- function(role, ..., allows = NULL) {
  list(role = role, needs = list(...), allows = c(..., allows))
}

counting <- c("count", "number", "patient", "patients")
of_window <- c("dlt", "tox", "window", "span")

# The first rule that fits is used. "DLT in cycle 1" is an outcome, but "DLT period" is a "span".
role_rules <- list(
  role_rule(
    "dlt", "dlt", allows = c(counting, "window", "first", "outcome", "tox", "ae", "judge", "aside")
  ),
  role_rule("not_evaluable", "not", "eval", allows = c(of_window, counting)),
  role_rule("not_evaluable", "excluded", allows = c(of_window, counting, "eval", "set")),
  role_rule("evaluable", "eval", allows = c(of_window, counting, "set", "status")),
  role_rule("evaluable", "dlt", "set", allows = c("enrolled", "enrolment", "patient")),
  role_rule("complete", "complete", allows = c(of_window, counting, "followup", "status", "first")),
  role_rule("pending", "pending", allows = c(of_window, counting, "followup", "outcome")),
  role_rule("status", "status", allows = c(
    of_window, "outcome", "followup", "patient", "cohort", "study", "treat", "enrolment", "end",
    "aside"
  )),
  role_rule("status", "window", allows = c(of_window, "outcome")),
  role_rule(
    "level", "level",
    allows = c("dose", "given", "first", "treat", "number", "id", "cohort", "aside")
  ),
  role_rule("dose", "dose", allows = c(
    "given", "first", "treat", "cohort", "arm", "group", "window", "span", "aside"
  )),
  role_rule("unit", "unit", allows = c("dose", "given", "treat")),
  role_rule("schedule", "schedule", allows = c("dose", "given", "treat", "aside")),
  role_rule("cohort", "cohort", allows = c("id", "number", "name", "given", "treat", "aside")),
  role_rule("dlt_date", "dlt", c("date", "onset"), allows = c("first", "aside")),
  role_rule("dlt_term", "dlt", "detail", allows = c("first", "numeral", "grade", "aside")),
  role_rule("left_date", "left", "date", allows = c("study", "patient", "screen", "aside")),
  role_rule(
    "start_date", "first", c("dose", "treat", "treated"),
    allows = c("date", "days", "given", "aside")
  ),
  role_rule(
    "start_date", "date", c("dose", "treat", "treated", "first", "given"), allows = "aside"
  ),
  role_rule("start_date", "first", "date", of_window, allows = "aside"),
  role_rule("start_date", "first"),
  role_rule("order", "order", allows = c("treat", "dose", "enrolment", "patient", "number")),
  role_rule("followup", "followup", allows = c(of_window, "days", "complete", "aside")),
  role_rule("backfill", "backfill", allows = c("patient", "cohort", "aside")),
  role_rule("expansion", "expansion", allows = c("patient", "cohort", "group", "aside")),
  role_rule("moderate", "moderate", allows = c(counting, "tox", "aside")),
  role_rule("response", "response", allows = c(counting, "judge", "aside")),
  role_rule("event", "monitored", allows = c(counting, "tox", "ae", "aside")),
  role_rule("comment", "comment", allows = c("dlt", "site", "judge", "aside")),
  role_rule("baseline", c("baseline", "site"), allows = c(
    "date", "id", "number", "name", "unit", "patient", "study", "screen", "aside"
  )),
  role_rule("baseline", c("screen", "enrolment", "enrolled"), "date", allows = "aside"),
  role_rule(
    "patient", "patient",
    allows = c("id", "number", "name", "study", "screen", "enrolment", "aside")
  ),
  role_rule("patient", c("id", "number"), c("screen", "enrolment"), allows = "aside"),
  role_rule("patient", c("id", "name"), allows = c("row", "study", "number", "aside")),
  role_rule(
    "n", c("count", "number", "patients", "treated", "enrolled", "enrolment"),
    allows = c("cohort", "aside")
  ),
  role_rule("treated", "treated", allows = "patient"),
  role_rule("treated", "tox", "set"),
  role_rule("untreated", "screen", "fail", allows = c("patient", "status", "aside"))
)

# The role that each header names by itself: a name in `role_names`, "baseline" or NA.
header_roles <- function(topics) remembered("roles", topics, find_roles(topics))

find_roles <- function(topics) {
  distinct <- unique(topics)
  roles <- vapply(distinct, function(own) {
    for (rule in role_rules) {
      if (all(own %in% rule$allows) && all(is_about(rule$needs, own))) {
        return(rule$role)
      }
    }
    NA_character_
  }, "")
  roles[match(topics, distinct)]
}

# For each header, whether it has any of the topics.
is_about <- function(topics, ...) {
  wanted <- c(...)
  vapply(topics, function(own) any(own %in% wanted), NA)
}

# Lower case, with a single space for everything that is not a letter or a digit.
plain_words <- function(text) {
  gsub("^ | $", "", gsub("[^\\p{L}\\p{N}]+", " ", tolower(text), perl = TRUE), perl = TRUE)
}

# For each header, its topics. An unknown word is "other" or "numeral", or in brackets "aside".
header_topics <- function(headers) remembered("header", headers, parse_headers(headers))

parse_headers <- function(headers) {
  rlang::local_options(PCRE_use_JIT = FALSE) # compiling so many patterns costs more than it saves
  text <- chartr("\u00c9\u00e9\u00e8", "Eee", fold_powers(substr(headers, 1L, 200L)))
  # OpenClinica adds the event and the form to each header. An event's dates are not a patient's.
  text <- sub("^(StartDate|EndDate|Location)_E[0-9_]+$", "baseline", text)
  text <- sub("_E[0-9]+(_C?[0-9]+)*$", "", text)
  text <- gsub("(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text, perl = TRUE)
  text <- respell(tolower(gsub("_", " ", text, fixed = TRUE)), stats::setNames(
    c("", " number ", "number ", " rate ", " ", " ", " "),
    c(" #[0-9]+$", "#|\\bn[\u00b0\u00ba]", "\\bno\\.", "(?<!n \\()%", code_pattern, "\\b1e[0-9]+",
      paste0(unit_pattern, "|\\b(q[0-9]*[dw]|[bt]id)\\b"))
  ))
  outside <- gsub("[([][^])]*[])]?", " ", text, perl = TRUE)
  inside <- gsub("^[^([]*|[])][^([]*", " ", text, perl = TRUE)
  words <- function(part) strsplit(respell(plain_words(part), header_phrases), " +")
  Map(
    function(main, aside) {
      setdiff(c(topics_of(main), sub("^(other|numeral)$", "aside", topics_of(aside))), "filler")
    },
    words(outside), words(inside)
  )
}

topics_of <- function(words) {
  words <- words[nzchar(words)]
  topics <- as.list(word_topics[words])
  for (i in which(is.na(topics))) {
    topics[[i]] <- if (grepl("^[0-9]+$", words[i])) "numeral" else run_together(words[i])
  }
  as.character(unlist(topics, use.names = FALSE))
}

# The topics of known words that are written as one, as in "dltevlfl"; otherwise "other".
run_together <- function(word) {
  size <- nchar(word)
  starts <- if (size >= 2L && size <= 40L) substring(word, 1L, size:2L)
  for (start in starts[starts %in% word_parts]) {
    rest <- if (start != word) run_together(substring(word, nchar(start) + 1L))
    if (!identical(rest, "other")) {
      return(c(word_topics[[start]], rest))
    }
  }
  "other"
}
