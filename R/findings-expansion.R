# The findings on an expansion's arms and on the recommended dose, by level. See findings.R.

expansion_codes <- list(
  departure = c(other_arms = "The expansion has {given_doses}, where the design gives {dose}."),
  caution = c(
    # For the escalation's results
    expansion_unplanned = "This leaves out {n expansion patient}, with {dlts}. The design has no
      expansion, so no rule monitors them.",
    toxic_dose_withheld = "The escalation does not count the expansion's patients, and would offer
      {dose}, which the expansion has closed for toxicity. Treat nobody there.",
    futile_dose_withheld = "The escalation does not count the expansion's patients, and would offer
      {dose}, which the expansion has closed for futility. Treat nobody there.",
    # On the arms
    arm_at_excluded_dose = "The expansion has used {dose}, which the escalation excluded.",
    arm_above_mtd = "Expansion patients were treated above the MTD, at {dose}.",
    expansion_without_mtd = "The escalation ended with no MTD, so the design provides for no
      expansion.",
    arm_past_bound = "The arm at {dose} met its bound at the look at {n patient}, and has had
      {counts} more since. It stays closed.",
    arm_order_unknown = "The dates do not give the order of {patients}, so it is taken from the
      rows. In another order, the arm would have another status. Complete the dates, or add a
      column \"Treatment order\".",
    closed_before_amendment = "The expansion's rules before the amendment would close the arm at
      {dose}, so it stays closed. If they were amended before the expansion began, date the
      amendment from a cohort before cohort {cohort}.",
    overrun_before_amendment = "The expansion's rules before the amendment would have closed the arm
      at {dose} after {n patient}, which is beyond their planned {counts}. It is judged by the
      amended rules. If it had been closed, treat nobody there.",
    arms_await_responses = "The response is pending or missing for {patients}. It could change the
      dose of the lowest arm.",
    event_not_recorded = "The monitored event ({event_name}) is recorded for no patient, so no arm
      can close for toxicity.",
    looks_not_checked = "The data are counts, which do not give the order of the patients, so the
      looks that an arm has passed could not be checked. Give a row per patient to have them
      checked.",
    arm_dlts_left_out = "The expansion's rules do not count {n DLT} on record for {patients}. A
      patient with a DLT is usually evaluable: check the data.",
    # On the recommended dose
    recommended_above_mtd = "That dose is above the MTD, which is {dose}. Of the doses up to the
      MTD, the rules give {other_dose}.",
    recommended_without_mtd = "The escalation selects no MTD.",
    pooled_without_event = "The pooled utility leaves out {patients}, whose {event} outcome is not
      on record. Complete it for the escalation too.",
    expansion_not_begun = "The design chooses the dose by its expansion, which has no patient in
      these data. So this is not the design's result.",
    responses_missing = "The response is pending or missing for {each_patients}. Such patients are
      left out of that rate, and are not counted as failures.{if_failures}"
  ),
  check = c(
    # On the arms
    closed_by_expansion = "The expansion has closed {dose} and every higher dose for toxicity. The
      escalation and its MTD do not count the expansion's patients.",
    arm_toxic_before_look = "At {dose}, {events} in {n patient} with a known outcome would meet the
      toxicity bound if a look were taken now. The committee may wish to review the arm before more
      patients are treated.",
    dlts_not_monitored = "At {dose}, {fraction} {whose} had a DLT: the probability that the DLT
      rate exceeds {target} is above {cutoff}. The expansion's rules do not act on this.",
    arms_before_amendment = "The expansion has {given_doses}, where the amended design would give
      {dose}. It began before the amendment, so its doses are not checked against the rules.",
    arm_untried = "No patient has had {dose}, so its arm would be the first to try it.",
    lowest_arm_not_fixed = "The arm at {dose} has no patient yet, so it follows from all the
      responses known today. If the committee has already opened another dose, keep to that one.",
    responses_undated = "Responses have no dates, so some may not have been known on that day.",
    amendment_undated = "The amendment of the expansion has no date. It is applied, but may have
      come after that day.",
    expansion_before_end = "The expansion has begun, although the design has not ended the
      escalation. If the committee has ended it, record that as an amendment of its size.",
    events_undated = "The monitored events have no dates, so some may not have been known on that
      day.",
    # On the recommended dose
    not_randomised = "No patient is marked as belonging to an expansion, so all patients are
      compared. This comparison is not randomised: the patients at different doses may differ in
      other ways.",
    not_wholly_randomised = "The choice pools patients who were not randomised, so the comparison is
      not wholly randomised: those at different doses may differ in other ways.",
    arms_not_full = "The plan was for {n evaluable patient} per arm, and the data have {each}. They
      are taken as final; if enrolment goes on, this is an interim result.",
    events_missing = "The {event} outcome is pending or missing for {each_patients}. Such patients
      are left out of that rate, so this result is provisional.",
    toxic_on_totals = "{dose} cannot be recommended: its {events} in {n patient} with a known
      outcome would meet the toxicity bound if the trial ended now.",
    above_toxic_on_totals = "{dose} cannot be recommended, as a lower dose would meet the toxicity
      bound if the trial ended now.",
    futile_on_totals = "{dose} cannot be recommended: responses in {fraction} patients with a known
      outcome would meet the futility bound if the trial ended now.",
    candidate_in_doubt = "{dose} cannot be recommended while {doubt}."
  ),
  note = c(
    arm_by_activity = "The lowest arm is at {dose}, as that is the lowest dose to have shown
      activity: responses in {fraction} patients.",
    no_lower_dose_active = "No dose below {dose} has shown enough activity to take the lowest arm.",
    arms_on_earlier_responses = "The arms are those that the rules give without the latest responses
      of the escalation, which may have come after they were chosen. With those, they would be
      {dose}.",
    arms_without_dates = "The data have no dates, so they do not say which responses were known when
      the arms were chosen. One that came later may explain why they differ from the design's.",
    failures_assumed = "Counted as having no response, for leaving without an assessment:
      {patients}.",
    pooled_patients = "The choice adds the patients of the escalation and of any backfill at each
      arm's dose. The looks count only the expansion's own.",
    expansion_removed = "An amendment has removed the expansion, so its arms take no more patients.
      They are judged by the rules before it.",
    expansion_amended = "The expansion's rules were amended. The new ones are applied to all its
      patients, also to those who were treated before the amendment.",
    arm_too_large = "The arm at {dose} has {n evaluable patient}, more than the {counts} planned.
      All are counted.",
    too_few_to_recommend = "A dose needs {n patient} with known outcomes to be recommended. That
      rules out {dose}.",
    expansion_patients_only = "Only the expansion's own patients are counted.",
    default_rules = "The design has no expansion, so these default rules apply, in one look at each
      dose's totals. {text}",
    arms_not_evaluable = "Not evaluable, and so left out of the {event} rates: {n patient}. A known
      response still counts.",
    failures_from_counts = "The data are counts, so every evaluated patient without a response
      counts as a failure.",
    committee_decides = "This is advice to the committee, which also weighs exposure and
      tolerability."
  )
)
