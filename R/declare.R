# How a setting is declared. Each has one record, in a declare-*.R file. The constructors' defaults
# and checks, tidy(), the comparison of designs, the migration of saved designs, the numbers that
# the core gets and the app's form all follow from it. docs/architecture.md has the recipe.

#   label     what readers call it
#   type      from one of the *_type() functions below
#   default   a value or a quoted expression; or `no_default`
#   core      from core_number(); or `not_in_core`
#   field     from field(); or `no_field`. `more_fields` names any others that go to make it
#   taken_by  for a design's setting: "all", or kinds, families and capabilities (design-kind.R)
#   since     the format version that first had it. An older design is given the default
#   traits    "cap" if no dose can have more patients than this; "early stop" if it can end a trial
#
# The parts are evaluated when they are first read, so they may name what later files define.
setting <- function(label, type, default, core, field, taken_by = NULL, since = 1L, traits = NULL,
                    more_fields = NULL) {
  environment()
}

no_default <- quote(no_default)

not_in_core <- list(readers = character())

no_field <- list()

# The records of what `maker` makes. The checks run in their order, so one may read the settings
# before it.
declare_settings <- function(maker) {
  switch(maker,
    design = c(
      dose_settings(), timing_settings(), size_settings(), rule_settings(), model_settings(),
      table_settings(), stagger_settings()
    ),
    i3p3_predict = predict_settings(), i3p3_backfill = backfill_settings(),
    i3p3_expansion = expansion_settings(), i3p3_accrual = accrual_settings()
  )
}

settings_of <- function(maker) {
  declared_settings[[maker]] %||% assign(maker, declare_settings(maker), declared_settings)
}

declared_settings <- new.env(parent = emptyenv())

settings_with <- function(trait) {
  names(Filter(function(record) trait %in% record$traits, settings_of("design")))
}

# Types ----

#   check   function(x, name, owner), which returns the value to keep. The `owner` is the design, or
#           the list of an object's settings. NULL passes unchecked if it is the default, unless the
#           setting `derives` its value from others
#   text    function(x): the value in words
#   typed   how the app reads it; see field_types()
#   vector  TRUE if one value has several elements
#   level   TRUE if it names a dose by its level
#   maker   the function that makes it from its parts, if it has such
new_type <- function(check, text = setting_text, typed = "number", derives = FALSE, vector = FALSE,
                     level = FALSE, choices = NULL, maker = NULL) {
  environment()
}

count_type <- function(infinite = FALSE, most = limits$n_max) {
  new_type(function(x, name, owner) check_whole(x, name, 1L, most, infinite = infinite))
}

rate_type <- function(allow = NULL) {
  new_type(function(x, name, owner) check_probability(x, name, allow), percent, "rate")
}

flag_type <- function() new_type(function(x, name, owner) check_flag(x, name), typed = "flag")

# `...` gives what each choice means. The first is the default.
choice_type <- function(...) {
  choices <- c(...)
  new_type(
    function(x, name, owner) check_choice(x, name, names(choices)), function(x) choices[[x]],
    "choice", choices = choices
  )
}

level_type <- function(check = check_level) new_type(check, typed = "label", level = TRUE)

names_level <- function(name) settings_of("design")[[name]]$type$level

setting_text <- function(value) {
  if (length(value) == 0L || identical(value, Inf)) {
    "none"
  } else if (is.logical(value)) {
    toString(ifelse(value, "yes", "no"))
  } else {
    toString(if (is.numeric(value)) number(unname(value), 6L) else unlist(value))
  }
}

value_text <- function(name, value, maker = "design") {
  if (is.null(value)) setting_text(value) else settings_of(maker)[[name]]$type$text(value)
}

# The core ----

#   unset    what the core gets where a design lacks the setting, or leaves it NULL; or a function
#            of the owner that gives it
#   as       function(x, owner), which gives numbers to go under the setting's name, or a named list
#   readers  "engine", for the rules and the step; "calendar", for the Decider and the advice
core_number <- function(unset = NULL, as = function(x, owner) x, readers = "engine") {
  list(unset = unset, as = as, readers = readers)
}

# A choice, as its place among the choices.
choice_number <- function(type, unset = NULL) {
  core_number(unset, function(x, owner) match(x, names(type$choices)))
}

# What one reader in the core gets of the `owner`'s settings.
declared_numbers <- function(owner, maker = "design", reader = "engine") {
  records <- settings_of(maker)
  owner <- unclass(owner)
  numbers <- list()
  for (name in names(records)) {
    core <- records[[name]]$core
    if (!any(core$readers == reader)) next
    unset <- is.null(owner[[name]]) && (!is.null(core$unset) || !any(names(owner) == name))
    value <- if (unset) core$unset else core$as(owner[[name]], owner)
    if (is.function(value)) value <- value(owner)
    if (is.list(value)) numbers[names(value)] <- value else numbers[[name]] <- value
  }
  numbers
}

# The app ----

# app-fields.R lists what a field may have. That of a setting takes its name, label, type and
# choices from the record, unless it gives its own.
field <- function(label = NULL, type = NULL, ...) {
  Filter(Negate(is.null), list(label = label, type = type, ...))
}

# Constructors ----

# The function with each of the `maker`'s settings given its default, so that ?help shows it.
with_defaults <- function(maker, constructor, required = NULL) {
  records <- declare_settings(maker)
  for (name in intersect(setdiff(names(formals(constructor)), required), names(records))) {
    default <- records[[name]]$default
    if (!identical(default, no_default)) formals(constructor)[name] <- list(default)
  }
  constructor
}

check_each <- function(owner, records) {
  for (name in names(records)) {
    record <- records[[name]]
    x <- owner[[name]]
    optional <- is.null(x) && is.null(record$default) && !record$type$derives
    owner[name] <- list(if (!optional) record$type$check(x, name, owner))
  }
  owner
}

# The object that the calling function, `maker`, makes from its arguments.
new_setting_object <- function(maker) {
  records <- settings_of(maker)
  structure(check_each(mget(names(records), parent.frame()), records), class = maker)
}

is_setting <- function(x, class) inherits(x, class) && is.list(x)

# Such an object is a plain list that may have been edited, so it is made again. One that an earlier
# release saved gets the defaults of the settings that it lacks.
made_again <- function(object, maker) {
  fields <- unclass(object)
  known <- names(settings_of(maker))
  check_unused(fields[!names(fields) %in% known], known)
  do.call(maker, fields, envir = topenv())
}
