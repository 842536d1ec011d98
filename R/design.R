# What all designs share: how one is put together, and how a function receives it.

# `arguments` holds only what the user gave. The design remembers their names, so that
# i3p3_vary() can let the defaults follow what it changes.
new_design <- function(kind, arguments, also_known = character()) {
  design <- build_design(kind, arguments, also_known)
  cache$last_design <- design # spares the next caller its check
  warn_dose_units(design)
  warn_design(design)
  design
}

build_design <- function(kind, arguments, also_known = character()) {
  spec <- kind_named(kind)
  arguments <- name_arguments(arguments, intersect(positional_settings, spec$settings))
  refuse_other_settings(arguments, spec, also_known)
  check_given(!"target" %in% c(names(arguments), names(spec$defaults)), "target", "0.3")
  target <- if ("target" %in% names(arguments)) arguments$target else spec$defaults$target
  design <- c(list(kind = kind), default_settings(spec, check_probability(target, "target")))
  class(design) <- design_classes(kind)
  design[names(arguments)] <- arguments
  design$given <- intersect(spec$settings, names(arguments))
  new_object(check_settings(design), design_classes(kind))
}

# Those that need no derivation, with the common ones in the order of i3p3_design().
default_settings <- function(spec, target) {
  is_fixed <- function(record) !identical(record$default, no_default) && !record$type$derives
  ordered <- union(intersect(names(formals(i3p3_design)), spec$settings), spec$settings)
  records <- Filter(is_fixed, settings_of("design")[ordered])
  defaults <- replace(lapply(records, `[[`, "default"), names(spec$defaults), spec$defaults)
  c(list(target = target), lapply(defaults[names(records)], eval, list(target = target)))
}

refuse_other_settings <- function(arguments, spec, also_known) {
  unused <- arguments[!names(arguments) %in% spec$settings | duplicated(names(arguments))]
  if (length(unused) == 0L) {
    return(invisible())
  }
  name <- names(unused)[1L]
  kinds <- lapply(names(design_kinds()), kind_named)
  takers <- Filter(function(other) name %in% other$settings, kinds)
  if (length(takers) > 0L && !name %in% spec$settings) {
    check_unused(unused, hint = sprintf(
      "The %s design takes no `%s`. That is a setting of %s.", spec$name, name,
      enumerate(vapply(takers, `[[`, "", "name"))
    ))
  }
  check_unused(
    unused, c(spec$settings, also_known),
    sprintf("The %s design takes each of these once: %s.", spec$name, toString(spec$settings))
  )
}

# In the order in which the constructors take them unnamed. Every other setting must be named.
positional_settings <- c(
  "target", "ei", "doses", "n_max", "cohort_size", "start", "titration", "exclusion_cutoff",
  "exclusion_min_n", "stop_consecutive", "stop_at_n", "overrides", "mtd_cap", "mtd_weights",
  "boundaries", "skeleton", "prior_var", "hold_above", "ref_dose", "prior", "ewoc"
)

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

# What a design holds beside its settings. `drugs` and `named_prior` keep the forms in which `doses`
# and a BLRM's `prior` were given, where the constructor replaces these by labels and numbers.
design_records <- c("kind", "given", "format_version", "drugs", "named_prior")

# A design is a plain list that may have been edited or read from disk, so each function checks it.
check_design <- function(design, name = "design") {
  if (is_parallel(design)) {
    refuse_parts(
      name, design$parts, "trial$parts$%s", "A part alone knows nothing of what its doses need."
    )
  }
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
  spec <- kind_named(check_choice(design[["kind"]], "kind", names(design_kinds())))
  design <- upgrade_design(design, spec)
  # Assigning NULL to a setting drops it, and means NULL.
  optional <- names(Filter(is.null, default_settings(spec, 0.5)))
  lost <- setdiff(spec$settings, c(names(design), optional))
  if (length(lost) > 0L) {
    abort_i3p3(sprintf("`%s` has lost its `%s`.", name, lost[1L]), "Make the design again.")
  }
  check_unused(
    unclass(design)[!names(design) %in% c(spec$settings, design_records)],
    spec$settings, "A design holds only its constructor's arguments. Make the design again."
  )
  class(design) <- design_classes(design$kind)
  cache$last_design <- check_settings(design)
}

# A function's `design` and `...`: one or the other.
resolve_design <- function(design, arguments, caller) {
  if (is.null(design)) {
    return(new_design("i3p3", arguments, names(formals(caller))))
  }
  check_unused(
    arguments, names(formals(caller)),
    "With a `design`, its settings go to the constructor or to `i3p3_vary()`."
  )
  check_design(design)
}

# Likewise for the functions that take several. Returns a list with distinct names.
resolve_designs <- function(design, arguments, caller) {
  several <- is.list(design) && !is.object(design) && length(design) > 0L
  if (!several) {
    design <- resolve_design(design, arguments, caller)
    return(under_own_name(design))
  }
  if (any(vapply(design, is_parallel, NA))) {
    abort_i3p3(
      "A list of designs cannot hold a trial with several parts.",
      "Give each such trial in a call of its own, or list some of its `$parts`.",
      class = "i3p3_several_parts", argument = "design"
    )
  }
  designs <- lapply(design, check_design)
  designs[[1L]] <- resolve_design(designs[[1L]], arguments, caller)
  labels <- rlang::names2(designs)
  unnamed <- !nzchar(labels)
  labels[unnamed] <- vapply(designs[unnamed], design_name, "")
  names(designs) <- number_repeats(labels)
  designs
}

# A loop, as this is asked in every call.
any_has <- function(designs, setting) {
  for (design in designs) {
    if (!is.null(.subset2(design, setting))) {
      return(TRUE)
    }
  }
  FALSE
}

under_own_name <- function(design) `names<-`(list(design), design_name(design))

# The named settings, in the form in which the constructor takes them.
as_arguments <- function(design, names) {
  forms <- list(doses = design[["drugs"]], prior = design[["named_prior"]])
  settings <- unclass(design)[intersect(names, names(design))]
  for (name in intersect(names(settings), names(forms))) {
    if (!is.null(forms[[name]])) settings[[name]] <- forms[[name]]
  }
  settings
}

# The arguments that make this design. An edit by hand, as in `design$n_max <- 36`, counts as one.
design_arguments <- function(design) {
  settings <- as_arguments(design, design$given)
  original <- build_design(design$kind, settings)
  for (name in design_kind(design)$settings) {
    if (!isTRUE(all.equal(design[[name]], original[[name]]))) settings[name] <- list(design[[name]])
  }
  settings[intersect(design_kind(design)$settings, names(settings))]
}

# The design made again with some arguments replaced.
update_design <- function(design, changes) {
  settings <- design_arguments(design)
  settings[names(changes)] <- changes
  updated <- new_design(design$kind, settings)
  warn_fixed_table(updated, names(changes))
  updated
}
