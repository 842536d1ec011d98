destination: site
template:
  bootstrap: 5

reference:
  - title: Designs
    contents:
      - has_concept("designs")
      - plot.i3p3_design
      - summary.i3p3_model
      - i3p3_random_cohort
      - i3p3_table
      - i3p3_decision_frequencies
  - title: Planning
    contents:
      - i3p3_exact
      - i3p3_simulate
      - i3p3_oc
      - plot.i3p3_oc
      - i3p3_scenarios
      - i3p3_sample_size
      - i3p3_worst_case
      - i3p3_benchmark
  - title: Calendar time
    contents:
      - has_concept("calendar time")
  - title: After the MTD
    contents:
      - has_concept("expansion")
  - title: Several escalations
    contents:
      - i3p3_parallel
  - title: Running a trial
    contents:
      - i3p3_data
      - i3p3_trial_template
      - i3p3_read_trial
      - i3p3_next_dose
      - i3p3_paths
      - i3p3_select_mtd
  - title: Sharing
    contents:
      - i3p3_report
      - i3p3_app
      - i3p3_pipelines
  - title: Background
    contents:
      - i3p3_methods
      - i3p3-package

articles:
  - title: Using the package
    navbar: ~
    contents:
      - i3p3
      - choosing
      - running
      - calendar
      - expansion
      - parts
      - from-other-packages
  - title: The paper
    navbar: The paper
    contents:
      - table-3
      - appendix-c
