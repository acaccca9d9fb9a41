# A study small enough for tests. Its networks are random, and depend on a variable outside.
quick_study <- function(sizes = c(30, 60), samples = 2, degree = 4, ...) {
  set.seed(1)
  metastable::scaling_study(\(n) metastable::net_regular(n, degree), sizes, samples,
    precision = 0.2, chi_precision = 0.2, t_relax = 100, t_average = 400, ...
  )
}
