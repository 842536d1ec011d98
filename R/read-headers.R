# What a header is about. It is cut into words, each word has a *topic*, and a role is a set of
# topics. So "DLT evaluable?", "Evaluable for DLTs (Y/N)" and "DLTEVLFL" are one header.

topic_words <- lapply(c(
  dlt = "dlt dlts", tox = "tox toxicity toxicities safety",
  dose = "dose doses dosage dos dosis", level = "level lvl dl",
  cohort = "cohort cohorte kohorte wave",
  unit = "unit units uom",
  schedule = "schedule sched frequency freq frq regimen interval",
  arm = "arm arms substudy route formulation combination combo partner",
  group = "part group stratum strata phase agent compound product scenario design simulation
    module",
  study = "study trial protocol",
  patient = "patient subject participant pt subj pat case patienten paciente paziente",
  patients = "patients subjects participants pts ids",
  id = "id identifier code mrn", number = "nr num number", name = "name",
  screen = "screening screen screened scr consent icf", row = "row record line serial",
  order = "order sequence seq",
  count = "n count size total sample",
  treat = "treatment trt tx dosing drug infusion injection administration admin imp medication
    gabe",
  treated = "treated dosed infused",
  enrol = "enrolled enrolment enrollment enrol registered registration accrued accrual recruited
    randomised randomized randomisation randomization rand inclusion included",
  given = "assigned planned actual allocated received given administered nominal prescribed amount
    assignment",
  first = "first 1st 1 start started starting initial began fst erste ersten premiere primera",
  date = "date dt dtc dtm dat datetime datum fecha",
  days = "day days dy d weeks week time duration",
  followup = "followup fu followed",
  eval = "evaluable evaluability eval evl ev evaluated assessable assessed evaluables
    auswertbar valutabile",
  set = "population pop set analysis determining",
  fit = "compliant compliance adherent adherence eligible valid usable counted counts include
    analysable analyzable sufficient adequate enough intensity rdi minimum model qualifies",
  not = "not non without free never", out = "replaced excluded exclude exclusion omit censored",
  missed = "missed missing skipped omitted",
  void = "deleted delete inactive inactivated void voided duplicate cancelled invalid",
  left = "withdrawn withdrew withdrawal discontinued discontinuation dropout dropped lost
    terminated termination",
  complete = "complete completed completion completers compl comp finished cleared passed done
    reached",
  pending = "pending ongoing awaiting awaited outstanding", fail = "fail failure failed",
  status = "status stat state disposition",
  window = "window period observation assessment evaluation obs", span = "span",
  end = "last end off next second", ae = "ae aes sae adverse",
  outcome = "outcome result", onset = "onset", detail = "term description desc type grade details
    detail specify criteria criterion category",
  remark = "comment comments note notes remark remarks reason reasons",
  backfill = "backfill backfilled bf", moderate = "moderate",
  response = "response responder responders responded responses resp bor recist",
  site = "site centre center hospital institution", visit = "visit cycle course",
  rate = "rate percent pct proportion probability",
  judge = "investigator physician sponsor src committee adjudicated",
  endpoint = "efficacy eff pk pd tumour tumor disease lesion biomarker biopsy scan imaging lab ecg",
  elsewhere = "ecog performance birth brth dob born age sex gender race ethnic ethnicity weight
    height bsa bmi blood prior previous history diagnosis concomitant conmed query queries sdv crf
    ecrf form signed signature payment smoking mutation survival death progression cumulative
    reduced reduction modified modification updated created entry exported country itt fas pp
    param paramcd initials nurse ward lot batch kit pugh pathology radiology histology shipped
    shipment monitoring vital central delay delays delayed interruption interruptions interrupted
    held stage class",
  filler = "a an the of for in to on at by is was were has had have did does any with during
    within der de and or per yn flag fl ind indicator observed occurred occurrence occur
    experienced experience reported seen present confirmed event events value best overall
    objective clinical current"
), function(words) strsplit(words, "\\s+")[[1L]])

word_topics <- stats::setNames(rep(names(topic_words), lengths(topic_words)), unlist(topic_words))

# Phrases, and the names of CDISC, that are not the sum of their words.
header_phrases <- c(
  "\\bdose ?limiting ?(tox[a-z]*|events?)" = "dlt", "\\bfollow ?up\\b" = "followup",
  "\\bback fill" = "backfill", "\\b(in|un|non)(evaluable|assessable)\\b|^ne$" = "not evaluable",
  "\\b(y n|n y|yes (or )?no|no yes|true false|0 1|1 0)\\b" = " ",
  "^(still |currently )?(in|under) (the )?(dlt )?(window|period|observation)$" = "pending window",
  "(?<!in |during |in the |during the )\\bdlt (window|period|assessment|evaluation|observation)" =
    "dlt span window",
  "^days (observed|completed) (out )?of [0-9]+$" = "followup days",
  "\\b(c|cycle) ?0?1 ?(d|day) ?0?1\\b|^(date (of )?)?day ?[01]\\b" = "first dose date",
  "\\b(c|cycle|course) ?0?1\\b|\\b(first|1st) (cycle|course)\\b" = "window",
  "\\b(first )?[0-9]+ ?(days?|d|weeks?)\\b|\\b(days?|d) ?([0-9] (to )?)?[0-9]{2}\\b" = "window",
  "^days (on study|observed|since first dose)$|^current study day$" = "followup days",
  "^(with|plus) " = "partner ",
  "^(per protocol|pprotfl)\\b" = "compliant", "\\bend of (the )?(?=dlt|window)" = "",
  "\\b(grade|gr|g) ?2\\b" = "moderate", "^no (?=dlts?$)" = "not ", "\\bno\\b" = "number",
  "^(is |result |outcome )?final$" = "complete", "\\b(dose )?escalation cohort" = "cohort",
  "\\b(record|row) ?active|\\bactive (record|row)" = "not deleted",
  "\\b(doses|times) (per |a )?(day|week|daily)$|^dosing days$" = "frequency",
  "\\bdoses (?=received|given|administered|taken)" = "count dose ",
  "^(hospital|nhs|medical record) number$" = "mrn", "^mtd (?=analysis|set|pop)" = "dlt other ",
  "^days (remaining|left|to go)\\b.*" = "pending other", "\\bcycles\\b" = "count cycle",
  stats::setNames(c("partner", "partner other "), sprintf(
    c("^(concomitant |concurrent )?%s$", "^(%s|step ?up|priming|lead ?in) (?=doses?$)"),
    "[a-z]+(mab|nib|platin|taxel)"
  )),
  "^cycle length$" = "frequency", "^(met|meets) dlt criteria$|^dlt criteria met$" = "dlt",
  "^usubjid$" = "study patient id", "^(trt(0?1)?[ap]|extrt|actarm)$" = "actual treatment",
  "^(trt|tr01)sdt[mc]?$|^(rfx?|ex)stdtc$|^exstdat$" = "first dose date",
  "^(ex)?dose?u$" = "dose unit", "^(exdose|dose[ap])$" = "dose", "^exdosfrq$" = "frequency",
  "^(saffl|trtfl)$" = "treated", "^eo[st]stt$" = "treatment status", "^armcd$" = "arm",
  "^cohort[nc]$" = "cohort", "^dltf?n$" = "dlt", "^dds(fl)?$" = "dlt evaluable",
  "^dose determining" = "dlt evaluable", "^(trtedtm?|rfx?endtc|dthdt|lstalvdt)$" = "end date",
  "^a?visitn(um)?$|^avisit$" = "visit", "\\bon study (?=date)" = "enrolment ",
  "\\bstudy (?=drug|treatment|medication|day)" = "",
  "\\b(dd?|mm?|yy(yy)?) (dd?|m{1,3}|mon) (dd?|yy(yy)?)\\b|\\bddm(mm|on)yy(yy)?\\b" = "date"
)

# Lower case, with single spaces for all that is no letter or digit.
plain_words <- function(text) trimws(gsub("[^\\p{L}\\p{N}]+", " ", tolower(text), perl = TRUE))

# For each header its topics. An unknown word is "other", or in brackets "aside".
header_topics <- function(headers) {
  text <- chartr("\u00c9\u00e9\u00e8", "Eee", fold_powers(substr(headers, 1L, 200L)))
  text <- gsub("(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text, perl = TRUE)
  text <- respell(tolower(gsub("_", " ", text, fixed = TRUE)), stats::setNames(
    c("", " number ", "number ", " rate ", " ", " ", " "),
    c(" #[0-9]+$", "#|\\bn[\u00b0\u00ba]", "\\bno\\.", "(?<!n \\()%", code_pattern, "\\b1e[0-9]+",
      paste0(unit_pattern, "|\\b(q[0-9]*[dw]|[bt]id)\\b"))
  ))
  bracket <- "[([][^])]*[])]?"
  outside <- gsub(bracket, " ", text, perl = TRUE)
  inside <- gsub("^[^([]*|[])][^([]*", " ", text, perl = TRUE)
  words <- function(part) strsplit(respell(plain_words(part), header_phrases), " +")
  Map(
    function(main, aside) {
      aside <- sub("^other$", "aside", topics_of(aside))
      setdiff(c(topics_of(main), aside), "filler")
    },
    words(outside), words(inside)
  )
}

topics_of <- function(words) {
  words <- words[nzchar(words)]
  topics <- as.list(word_topics[words])
  for (i in which(is.na(topics))) {
    # A flag such as DLTASFL or MTDFL may well say who counts.
    topics[[i]] <- run_together(words[i]) %||%
      c("other", if (grepl("^(dl|mtd).*fl$", words[i])) "fit")
  }
  topics <- as.character(unlist(topics, use.names = FALSE))
  c(topics, if ("endpoint" %in% topics) "elsewhere")
}

# The topics of known words written as one, as in "dltevlfl"; NULL if it is no such thing.
run_together <- function(word) {
  size <- nchar(word)
  if (size < 2L || size > 40L) {
    return(if (size == 0L) character())
  }
  starts <- substring(word, 1L, size:2L)
  for (start in starts[starts %in% names(word_topics)]) {
    rest <- run_together(substring(word, nchar(start) + 1L))
    if (!is.null(rest)) {
      return(c(word_topics[[start]], rest))
    }
  }
  NULL
}

# A header names a role if it has a topic from each group in `needs` and no topics but those and
# `allows`. Groups are parted by "+". The first rule that fits holds.
role_rules <- lapply(list(
  c("dlt", "dlt", "count number patient patients window first outcome tox ae judge aside"),
  c("not_evaluable", "not + eval", "dlt tox window patient patients count number"),
  c("not_evaluable", "out", "dlt tox eval set window patient patients count number"),
  c("evaluable", "eval", "dlt tox window patient patients count number set status"),
  c("evaluable", "dlt + set", "enrol patient"),
  c("complete", "complete", "dlt tox window followup patient patients count number status first"),
  c("pending", "pending", "dlt tox window followup outcome patient patients count number"),
  c(
    "status", "status", "dlt tox window outcome followup patient cohort study treat enrol end aside"
  ),
  c("status", "window", "dlt tox outcome"),
  c("level", "level", "dose given first treat number id cohort aside"),
  c("dose", "dose", "given first treat cohort arm group window aside"),
  c("unit", "unit", "dose given treat"),
  c("schedule", "schedule", "dose given treat aside"),
  c("cohort", "cohort", "id number name given treat aside"),
  c("dlt_date", "dlt + date onset", "first aside"),
  c("start_date", "first + dose treat treated", "date days given aside"),
  c("start_date", "date + dose treat treated first given", "aside"),
  c("start_date", "first + date + dlt window", "aside"),
  c("start_date", "first", ""),
  c("order", "order", "treat dose enrol patient number"),
  c("followup", "followup", "days dlt window complete aside"),
  c("backfill", "backfill", "patient cohort aside"),
  c("moderate", "moderate", "tox count number patients aside"),
  c("response", "response", "count number patients aside"),
  c("patient", "patient", "id number name study screen enrol aside"),
  c("patient", "id number + screen enrol", "aside"),
  c("patient", "id name", "row study number aside"),
  c("n", "count number patients treated enrol", "cohort aside"),
  c("treated", "treated", "patient"),
  c("treated", "tox + set", "")
), function(rule) {
  needs <- strsplit(strsplit(rule[2L], " + ", fixed = TRUE)[[1L]], " ")
  allows <- c(unlist(needs), strsplit(rule[3L], " ")[[1L]])
  # "DLT in cycle 1" is an outcome, but "DLT period" is only a span of time.
  if ("window" %in% allows && rule[1L] != "dlt") allows <- c(allows, "span")
  list(role = rule[1L], needs = needs, allows = allows)
})

# The role that each header names by itself, or NA.
header_roles <- function(topics) {
  distinct <- unique(topics)
  roles <- vapply(distinct, function(own) {
    for (rule in role_rules) {
      if (all(own %in% rule$allows) && all(vapply(rule$needs, function(x) any(x %in% own), NA))) {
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

# A function that says whether a column's header fits any of its arguments. Each is a topic, or a
# query such as "pending + treat study - dlt window": pending, and treat or study, and neither dlt
# nor window.
column_about <- function(table, column) {
  own <- table$topics[[column]]
  fits <- function(words) {
    signs <- words %in% c("+", "-")
    found <- rowsum(as.integer(words %in% own), cumsum(signs)) > 0L
    all(found == (c("+", words[signs]) == "+"))
  }
  function(...) any(vapply(strsplit(c(...), " ", fixed = TRUE), fits, NA))
}

# What a dose's header says of all its cells, as in "Dose (x10^6 cells/kg)" or "dose_mg QD".
header_dose <- function(header) {
  text <- tolower(fold_powers(gsub("_", " ", header, fixed = TRUE)))
  text <- sub("^(dose|level)(in)?", "\\1 ", sub("\\bmillions?\\b", "1e6", text))
  power <- first_match(text, "\\b1e[-+]?[0-9]+")
  list(
    unit = fold_unit(first_match(text, unit_pattern)), schedule = schedule_in(text),
    power = if (nzchar(power)) as.numeric(power) else 1
  )
}
