# What all designs share: how one is put together, and how a verb receives it.

# A kind of design is a list that its own file defines:
#   name       what readers call it
#   family     "interval", "model" or "rule", for the class
#   settings   the arguments that apply to it
#   defaults   where its defaults differ from those of i3p3_design()
#   complete   function(design): checks its own settings and fills in derived ones
#   numbers    function(design): what its C++ rule reads, beyond the common settings
#   rules      function(design): its dosing rules, in sentences
#   mtd        function(design): its MTD rule, in sentences
#   explain    function(design, state, estimates): why the last step went as it did
#   justify    function(design, state, estimates, mtd): why that MTD, or why none
#   max_states its default limit in the exact engine, if not the usual one
#   references the works to cite
design_kinds <- function() {
  list(
    i3p3 = kind_i3p3, mtpi = kind_mtpi, mtpi2 = kind_mtpi2, boin = kind_boin,
    three_plus_three = kind_three_plus_three, crm = kind_crm, blrm = kind_blrm
  )
}

design_kind <- function(design) design_kinds()[[design$kind]]()

has_table <- function(design) !inherits(design, "i3p3_model")

# `arguments` holds only what the user gave. The design remembers their names, so that
# i3p3_vary() can let the defaults follow what it changes.
new_design <- function(kind, arguments, also_known = character()) {
  spec <- design_kinds()[[kind]]()
  arguments <- name_arguments(arguments, spec$settings)
  check_unused(
    arguments[!names(arguments) %in% spec$settings | duplicated(names(arguments))],
    c(spec$settings, also_known),
    sprintf("The %s design takes each of these once: %s.", spec$name, toString(spec$settings))
  )
  check_given(!"target" %in% names(arguments), "target", "0.3")
  scope <- list(target = check_probability(arguments$target, "target"))
  common <- formals(i3p3_design)
  design <- c(
    list(kind = kind), scope,
    lapply(common[setdiff(intersect(names(common), spec$settings), "target")], eval, scope)
  )
  design[names(spec$defaults)] <- spec$defaults
  design[names(arguments)] <- arguments
  design$given <- intersect(spec$settings, names(arguments))
  design <- spec$complete(check_settings(design, spec$settings))
  design <- new_object(design, paste0("i3p3_", c(kind, spec$family, "design")))
  cache$last_design <- design # spares the next verb its check
  warn_lifted_exclusions(design)
  design
}

# Unnamed arguments take the free names in order, as in any R call.
name_arguments <- function(arguments, settings) {
  given <- rlang::names2(arguments)
  unnamed <- !nzchar(given)
  given[unnamed] <- c(setdiff(settings, given), character(length(given)))[seq_len(sum(unnamed))]
  names(arguments) <- given
  arguments
}

# The arguments that the calling constructor was given, `...` included.
given_arguments <- function(...) {
  frame <- parent.frame()
  formal <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  given <- Filter(function(name) !eval(call("missing", as.name(name)), frame), formal)
  c(mget(given, frame), list(...))
}

# A design is a plain list that may have been edited or read from disk, so each verb checks it anew.
check_design <- function(design, name = "design") {
  if (!inherits(design, "i3p3_design") || !is.list(design)) {
    abort_argument(
      name, design, "a design",
      "Make one with `i3p3_design(target = 0.3)` or another constructor."
    )
  }
  if (identical(design, cache$last_design)) {
    return(design)
  }
  check_format(design, name)
  spec <- design_kinds()[[check_choice(design[["kind"]], "kind", names(design_kinds()))]]()
  lost <- setdiff(spec$settings, c(names(design), "doses", "overrides", "levels"))
  if (length(lost) > 0L) {
    abort_i3p3(sprintf("`%s` has lost its `%s`.", name, lost[1L]), "Make the design anew.")
  }
  check_unused(
    unclass(design)[!names(design) %in% c(spec$settings, "kind", "given", "format_version")],
    spec$settings, "A design holds only its constructor's arguments. Make the design anew."
  )
  class(design) <- paste0("i3p3_", c(design$kind, spec$family, "design"))
  cache$last_design <- spec$complete(check_settings(design, spec$settings))
}

check_format <- function(object, name) {
  version <- object[["format_version"]]
  if (!is_numbers(version, 1L) || version != format_version) {
    abort_i3p3(
      sprintf(
        "`%s` has format version %s; this release reads version %d.",
        name, show_value(version), format_version
      ),
      "If a later release of i3p3 saved it, update the package."
    )
  }
}

# A verb's `design` and `...`: one or the other.
resolve_design <- function(design, arguments, verb) {
  if (is.null(design)) {
    return(new_design("i3p3", arguments, names(formals(verb))))
  }
  check_unused(
    arguments, names(formals(verb)),
    "With a `design`, its settings go to the constructor or to `i3p3_vary()`."
  )
  check_design(design)
}

# Likewise for the verbs that take several. Returns a list with distinct names.
resolve_designs <- function(design, arguments, verb) {
  several <- is.list(design) && !is.object(design) && length(design) > 0L
  designs <- if (several) design else list(design)
  if (!is.null(design)) designs <- lapply(designs, check_design)
  designs[[1L]] <- resolve_design(designs[[1L]], arguments, verb)
  labels <- rlang::names2(designs)
  unnamed <- !nzchar(labels)
  labels[unnamed] <- vapply(designs[unnamed], function(x) design_kind(x)$name, "")
  names(designs) <- number_repeats(labels)
  designs
}

# The design made anew with some arguments replaced.
update_design <- function(design, changes) {
  settings <- unclass(design)[intersect(design$given, names(design))]
  # An edit made by hand, as in `design$n_max <- 36`, counts as given.
  original <- suppressWarnings(new_design(design$kind, settings))
  for (name in design_kind(design)$settings) {
    if (!isTRUE(all.equal(design[[name]], original[[name]]))) settings[name] <- list(design[[name]])
  }
  settings[names(changes)] <- changes
  new_design(design$kind, settings)
}
