# The findings on a trial's data, conduct, advice and MTD, by level. See findings.R.

escalation_codes <- list(
  # One with no full stop follows "Cohort 3".
  departure = c(
    began_before_outcome = "began on {day} while an outcome at the dose before it was pending",
    treated_before_outcome = "was treated while an outcome at the dose before it is still pending",
    began_in_wait = "began on {day} while the design called for a wait",
    treated_in_wait = "was treated while the design called for a wait",
    after_stop = "was treated after the design had stopped the trial",
    other_start = "had {dose} where the design starts at {other_dose}",
    other_dose = "had {dose} where the design advised {other_dose}",
    excluded_dose = "had {dose} although it was excluded",
    closed_dose = "had {dose} although the expansion had closed it",
    skipped_doses = "skipped {n untried dose}",
    other_size = "had {n evaluable patient} where the design planned {counts}",
    patient_at_excluded_dose = "{patients} had the dose after it had been excluded.",
    dosed_in_gap = "{patients} had the first dose {n day} after {earlier}, where the design asks for
      at least {days}.",
    joined_wrongly = "{patients} had that dose when the rules called for another, or for a wait.",
    backfill_not_open = "{patients} was backfilled while no dose was open.",
    backfill_not_planned = "{patients} was backfilled while the rules in force had no backfill.",
    backfill_not_below = "{patients} was backfilled, but not below the current dose.",
    backfill_too_low = "{patients} was backfilled below the lowest dose that may be backfilled.",
    backfill_past_total = "{patients} was backfilled after the total for backfill had been
      reached.",
    backfill_at_full_dose = "{patients} was backfilled when that dose had its most patients.",
    backfill_other_dose = "{patients} was backfilled while the design offered {other_dose}.",
    above_limit = "{patients} was dosed while that dose was not allowed: {need}.",
    expansion_before_leaders = "The expansion dosed {patients} before the leading parts had ended,
      while the MTD was provisional.",
    too_many_patients = "The trial has {n evaluable patient}, more than the {counts} planned."
  ),
  caution = c(
    # On the data
    followup_not_checked = "Follow-up was not checked, as no cut-off date was given. A patient
      recorded with no DLT may not have completed the {window}.",
    dlt_after_cut_off = "The DLT of {patients} is dated after the cut-off, on {day}, so it is not
      counted. Check both dates.",
    leaving_undated = "The data do not say when {patients} left the trial. The exclusion of {dose}
      is kept, as the rule was met unless that was before the DLTs. A date of leaving would settle
      it.",
    rewind_without_window = "The design has no DLT window, so outcomes that came after that day may
      have been counted.",
    outcome_undated = "The data do not date the outcome of {patients}. It is counted, but may have
      come after {day}.",
    maybe_expansion = "The escalation counts {patients}, dosed after it had ended or the expansion
      had begun. The data do not give every patient's part of the trial: mark each as escalation or
      expansion.",
    amendment_numbering = "Amendments and added doses count the cohorts from 1, without backfill.
      The data number them otherwise: {text} there is cohort {n}. By the data's numbers, other rules
      or doses would hold now. Check the cohort from which each change is dated.",
    amendment_missed = "The amendment from cohort {cohort} is not applied, as the escalation has had
      only {n cohort}.",
    stop_lifted = "The rules before the amendment from cohort {cohort} had stopped the trial for
      toxicity. It goes on only under the amended rules.",
    # On the advice
    few_for_escalation = "This escalation is based on {n patient} at {dose}, fewer than a cohort of
      {counts}.",
    backfill_amended = "The amendment from cohort {cohort} is taken to hold for backfill already.
      If it is not yet in force, {other_dose} is open to backfill.",
    leader_caution = "This dose rests on what {text} has cleared, and that part's advice has a
      caution.",
    need_in_doubt = "This dose rests on a clearance that may not hold: {text} is closed for
      toxicity, or would be excluded by its finished patients.",
    need_to_be_withdrawn = "This dose rests on the clearance of {text}, which that part would
      withdraw whether or not its pending patients have DLTs. Consider waiting for them.",
    need_by_departure = "This dose rests on the clearance of {text}, which comes from a departure:
      cohort {cohort} of that part was not treated as its design advised.",
    gap_not_checked = "The next patient may be dosed only {days} after {patients}. The data do not
      show whether that time has passed: that needs the date of first dose and a cut-off.",
    moderate_unknown = "The data do not say for every patient whether there was a moderate toxicity,
      which can end titration. This advice assumes that there was none.",
    overdue_weighed = "The outcome is overdue for {patients}, and the rule counts that as a whole
      window with no DLT.",
    followup_by_cohort = "The data have a row per cohort, so each pending patient is given that
      row's follow-up, which is too long for one who began later. A row per patient would settle
      it."
  ),
  caution_or_note = c(
    date_missing = "There is no date of first dose and no follow-up for {patients}, so the outcome
      of no DLT is taken as final. The {window} may not be over.",
    unmarked_backfill = "The main cohorts include {patients}, treated below the current dose without
      the design's advice. The data do not say of every patient who is backfill: mark each Yes or
      No.",
    late_dlt_reported = "A DLT after the {window} is on record for {patients}. As the design
      specifies, it is reported and does not count in any decision.{if_counted}",
    dlts_left_out = "A DLT is on record for {patients}, but is not counted, as the data say not
      evaluable. A patient with a DLT is usually evaluable: check the data."
  ),
  check = c(
    # On the data
    sentinel_apart = "Cohort {cohort} has only its sentinel, and the next has the same dose. They
      are counted as two cohorts. If they are one, give them one number: that changes the places.",
    leaders_undated = "What was cleared at the first dose of {patients} could not be worked out, so
      a dose that was given too early may not be listed. Each leading part needs a DLT window, and a
      date for every first dose, DLT and leaving.",
    # On the advice
    paths_without_places = "Cohort {cohort} is not yet full. The paths leave out the patients whom
      it still needs, so their first steps may not be the design's.",
    few_finished = "This escalation is based on the {n patient} with a known outcome at {dose},
      fewer than a cohort of {counts}.",
    escalation_after_toxic_cohort = "The model escalates although the last cohort, at {dose}, had
      DLTs in {rate}, which is above the equivalence interval.",
    pending_could_lower = "An outcome that is still pending could lower the next dose to
      {other_dose}.",
    pending_could_stop = "An outcome that is still pending could stop the trial for toxicity.",
    pooling_overrules = "Pooling with lower doses overrules the data at {dose}, which taken alone
      call for {own_move}.",
    open_only_by_pending = "The patients who have finished at {dose} would by themselves exclude it.
      It stays open only because the rule counts its pending patients as free of DLT.",
    lower_dose_toxic = "The data at a lower dose, {dose}, taken alone call for de-escalation: DLTs
      in {fraction}.",
    # On the MTD
    mtd_awaits_leaders = "The MTD is provisional until the end of {leaders}, which can change the
      doses that are allowed.",
    mtd_not_reached = "The MTD was not reached: {tolerated} too few patients to be selected (fewer
      than {n}).",
    mtd_may_be_higher = "The MTD may be higher: {tolerated} too few patients to be selected (fewer
      than {n}).",
    mtd_at_top = "The MTD was not reached: the highest dose is selected, and its estimated DLT rate,
      {estimate}, is below the equivalence interval ({interval}).",
    mtd_on_few = "The MTD is based on {n patient} at that dose, fewer than {counts}.",
    mtd_depends_on_weights = "The selection depends on the weights of the isotonic regression:
      weighting each dose by its number of patients would select {other_dose}."
  ),
  note = c(
    # On the data
    rewound = "This is the trial as it stood on {day}{text}.",
    comments_undated = "Comments have no dates, and are left out.",
    pending_weighed = "Pending: {by_dose}.",
    pending_left_out = "Pending and not yet counted: {by_dose}.",
    not_evaluable = "Not evaluable and left out: {by_dose}.",
    no_window = "The design has no DLT window, so each outcome of no DLT is taken as final.",
    window_not_over = "No DLT is recorded for {patients}, but follow-up has not reached the end of
      the {window}, so the outcome is pending.",
    response_in_window = "A response assessment is recorded for {patients}. It counts from the end
      of the {window}.",
    event_in_window = "No monitored event is recorded for {patients}. That outcome is pending until
      the end of the {window}.",
    late_dlt_counted = "The DLT came after the {window} for {patients}. It is counted: check that it
      should be.",
    late_dlt_undated = "The data do not say how long after the first dose the DLT came for
      {patients}. It is taken to be within the {window}, and is counted.",
    overdue = "The outcome is overdue for {patients}: the {window} has passed.",
    no_cut_off = "Without a cut-off date, each outcome of no DLT is taken as final, however recent
      the dose.",
    no_dates = "There is no date of first dose and no follow-up for {patients}, so the outcome of no
      DLT is taken as final.",
    cohorts_joined = "The data name no cohorts, so patients in a row at one dose were taken as one
      cohort.",
    cohorts_split = "The data name no cohorts, so patients in a row at one dose were split by the
      planned size.",
    backfill_unplanned = "The design has no backfill, but the data mark {n patient} as such. They
      count at their doses, and none of those becomes the current dose.",
    maybe_backfill = "If cohort {cohort} was backfill, mark it so: unmarked, it moves the current
      dose.",
    no_responses = "Backfill needs a response, and the data give none for a patient who has
      completed the window.",
    beyond_the_rule = "{text}",
    limit_not_checked = "There is no date of first dose for {patients}, so it was only checked that
      the other parts have cleared that dose's need at some time.",
    amendment_to_come = "The amendment from cohort {cohort} is not applied, as the escalation has
      had only {n cohort}.",
    dose_to_come = "{dose} is added from cohort {cohort}, and the escalation has had only
      {n cohort}. Backfill is no cohort.",
    # On the advice and the paths
    advice_may_change = "A pending outcome may change this result, exclusions included.",
    would_exclude = "If no more outcomes came, those known would exclude {dose} and all higher
      doses.",
    may_be_full = "If this cohort's size is drawn as 1, it is full already: add a cohort of 0
      patients to the data to go on.",
    extremes_only = "So many outcomes are pending that only two cases were checked: no DLTs, and all
      DLTs.",
    dose_not_listed = "The design lists no doses, so this assumes that there is a level {n}.",
    paths_without_time = "The paths assume that each cohort finishes before the next, with no
      further backfill.",
    paths_without_pending = "The pending outcomes change no decision on these paths, and are counted
      as no DLT.",
    paths_with_empty_cohort = "\"0 of 0\" means a cohort size of 1, which the titration patient
      already fills.",
    # On the MTD
    mtd_may_change = "A pending outcome may change the MTD.",
    mtd_interim = "The design has not ended the escalation, so this is an interim result.",
    mtd_untried = "No patient has had the selected dose.",
    mtd_by_model_alone = "No patient has had the selected dose: only the model supports it.",
    mtd_above_interval = "The selected dose's estimated DLT rate is above the equivalence
      interval.",
    isotonic_estimates = "{text}"
  )
)
