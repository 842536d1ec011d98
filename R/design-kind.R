# The kinds of design. A design's S3 classes are its kind, its family and "i3p3_design", as in
# c("i3p3_boin", "i3p3_interval", "i3p3_design"). Each kind has one file, which declares it with
# new_kind() and gives methods for the generics below. A kind inherits what its family's file has.

design_kinds <- function() {
  list(
    i3p3 = kind_i3p3, mtpi = kind_mtpi, mtpi2 = kind_mtpi2, boin = kind_boin,
    three_plus_three = kind_three_plus_three, g3 = kind_g3, crm = kind_crm, blrm = kind_blrm,
    table = kind_table
  )
}

# What a kind can do. Other code asks supports(), and does not test for a kind by its name.
capability_names <- c(
  "table", # the current dose's counts give its decision, so it has a decision table
  "own_table", # the user gives that table, so no sentence can state its rule
  "model", # it fits a curve to the data of all doses
  "sample_size", # the user chooses `n_max` and `cohort_size`
  "isotonic", # it selects the MTD by isotonic regression
  "predict", "tite", "rolling", "backfill" # these settings of calendar time
)

#   name            what readers call it; and `full_name`, if that is an abbreviation
#   about           what sets it apart, in a sentence for a clinician
#   family          "interval", "model" or "rule"
#   capabilities    some of `capability_names`
#   class           its S3 class, after "i3p3_", if that is not its kind
#   defaults        where its defaults differ from the declared ones
#   requires        the settings that it cannot do without, each with an example
#   only_scores     function(design): those of "target" and "ei" that decide nothing in it
#   references      the works to cite; and `tite_reference`, for its time-to-event form
#   exclusion_rate  the DLT rate in its exclusion rule, if that is not the target
#   mtd_prior       added to the DLTs and to the patients without one, in an isotonic estimate
#   table_sizes     the only numbers of patients at a dose that it plans for, if it has such
#   max_states      its default limit in the exact engine
new_kind <- function(name, family, capabilities, defaults = list(), requires = NULL,
                     full_name = NULL, references = NULL, tite_reference = NULL,
                     exclusion_rate = NULL, mtd_prior = 0.005, table_sizes = NULL,
                     max_states = 3e6, class = NULL, about = NULL,
                     only_scores = function(design) NULL) {
  stopifnot(capabilities %in% capability_names)
  mget(names(formals()))
}

# Each declaration is evaluated once, as it is read many times in every call.
declared_kinds <- new.env(parent = emptyenv())

kind_named <- function(kind) {
  declared_kinds[[kind]] %||% assign(kind, declare_kind(kind), declared_kinds)
}

# With `settings`, the names of those that it takes.
declare_kind <- function(kind) {
  spec <- design_kinds()[[kind]]()
  groups <- c("all", kind, spec$family, spec$capabilities)
  taken <- Filter(function(record) any(record$taken_by %in% groups), settings_of("design"))
  c(spec, list(settings = names(taken)))
}

design_kind <- function(design) kind_named(.subset2(design, "kind"))

design_classes <- function(kind) {
  spec <- kind_named(kind)
  paste0("i3p3_", c(spec$class %||% kind, spec$family, "design"))
}

design_name <- function(design) {
  .subset2(design, "name") %||% if (is_rolling(design)) "Rolling six" else design_kind(design)$name
}

supports <- function(design, capability) capability %in% design_kind(design)$capabilities

# Making a design ----

# The kind's own checks of several settings together, once each has passed its own.
complete_design <- function(design) UseMethod("complete_design")

#' @export
complete_design.i3p3_design <- function(design) design

# Warns of settings that are allowed but probably not meant. It runs once, in the constructor.
warn_design <- function(design) UseMethod("warn_design")

#' @export
warn_design.i3p3_design <- function(design) invisible()

# Its rules, in sentences; the common methods are in design-text.R ----

describe_dosing <- function(design) UseMethod("describe_dosing")

describe_safety <- function(design) UseMethod("describe_safety")

describe_stopping <- function(design) UseMethod("describe_stopping")

describe_mtd_rule <- function(design) UseMethod("describe_mtd_rule")

# The rule under `pending = "tite"`, for a kind that supports it.
describe_tite <- function(design) UseMethod("describe_tite")

# The trial's size in a few words, such as "30 patients".
describe_size <- function(design) UseMethod("describe_size")

# The kind's part of the flow chart; see design-chart.R.
chart_rules <- function(design) UseMethod("chart_rules")

# Its answers, explained. Each gives a clause with no capital and no full stop ----

# Why the last step went as it did.
explain_decision <- function(design, state, estimates) UseMethod("explain_decision")

# Why `dlt` DLTs in `n` patients exclude a dose. `cutoff` is the limit that they passed.
explain_exclusion <- function(design, n, dlt, cutoff) UseMethod("explain_exclusion")

# Why the position `mtd` is selected or, if it is NA, why no dose is.
explain_mtd <- function(design, state, estimates, mtd) UseMethod("explain_mtd")

# Sentences on numbers of patients by dose that the kind was not made for; NULL if there are none.
count_notes <- function(design, n) UseMethod("count_notes")

#' @export
count_notes.i3p3_design <- function(design, n) NULL
