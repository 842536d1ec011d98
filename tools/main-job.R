# A decision table, operating characteristics and an MTD.
library(i3p3)

design <- i3p3_design(target = 0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg", "120 mg"))
print(i3p3_table(design, up_to = 12))
cat("\n")
print(i3p3_exact(design, true_tox = c(0.05, 0.10, 0.20, 0.30, 0.45)))
cat("\n")
print(i3p3_select_mtd(design, n = c(3, 6, 12, 9, 0), dlt = c(0, 1, 3, 5, 0)))
