# The measures of the paper's Table 3, as vignette("table-3") infers that they were computed.

table_3_study <- function(row, sizes) {
  design <- i3p3_design(
    row$target, ei = c(row$ei_lower, row$ei_upper), n_max = row$n_max,
    cohort_size = if (length(sizes) > 1) i3p3_random_cohort(sizes) else sizes
  )
  i3p3_exact(design, i3p3_scenarios(row$target))
}

# A row's published figures less ours, with safety as the share of DLTs. `outside` is a rate that
# does not count as a true MTD.
table_3_residuals <- function(row, sizes, outside = NULL) {
  doses <- as.data.frame(table_3_study(row, sizes))
  each <- vapply(split(doses, doses$scenario), function(x) {
    mtds <- which(x$true_mtd & !x$true_tox %in% outside)
    c(
      sum(x$dlts[seq_len(max(0, mtds))]) / sum(x$dlts),
      if (length(mtds) > 0) sum(x$selection[mtds]) else 1 - sum(x$selection),
      sum(x$dlts) / sum(x$patients)
    )
  }, numeric(3))
  unlist(row[-(1:6)]) - c(rbind(rowMeans(each), apply(each, 1, sd)))
}
