# The limits on memory that are in force, in bytes. `Inf` stands for none.

# `shared` holds for this process and its local workers together, `own` for each of them.
system_memory <- function() {
  # Finding the cgroups takes longer than many a call that checks its memory.
  known_memory$cgroup <- known_memory$cgroup %||% cgroup_memory()
  list(
    shared = min(core_shared_memory_limit(), known_memory$cgroup, slurm_memory()),
    own = core_process_memory_limit()
  )
}

known_memory <- new.env(parent = emptyenv())

# Words such as "max", and zero, mean no limit.
least_limit <- function(values) {
  values <- suppressWarnings(as.double(values))
  min(values[which(values > 0)], Inf)
}

# Not every cluster enforces a job's memory through a cgroup. Slurm counts in units of 2^20 bytes.
slurm_memory <- function() {
  number <- function(name) least_limit(Sys.getenv(paste0("SLURM_", name)))
  2^20 * min(
    number("MEM_PER_NODE"), number("MEM_PER_CPU") * number("CPUS_ON_NODE"),
    number("MEM_PER_GPU") * number("GPUS_ON_NODE")
  )
}

# The least limit of this process's cgroups and of all their ancestors, in versions 1 and 2. `root`
# is put before every path.
cgroup_memory <- function(root = "") {
  groups <- system_lines(paste0(root, "/proc/self/cgroup"))
  mounts <- system_lines(paste0(root, "/proc/self/mountinfo"))
  read <- function(group_pattern, mount_pattern, files) {
    group <- sub(group_pattern, "", grep(group_pattern, groups, value = TRUE))
    folders <- lapply(grep(mount_pattern, mounts, value = TRUE), cgroup_folders, group = group)
    unlist(lapply(outer(unlist(folders), files, \(...) file.path(root, ...)), system_lines))
  }
  version_1 <- read(
    "^[0-9]+:([^:]*,)?memory(,[^:]*)?:", " - cgroup .*[ ,]memory(,|$)",
    c("memory.limit_in_bytes", "memory.stat")
  )
  version_2 <- read("^0::", " - cgroup2 ", c("memory.max", "memory.high"))
  # This line of memory.stat covers the ancestors that a container hides. No other is a number.
  least_limit(c(sub("^hierarchical_memory_limit ", "", version_1), version_2))
}

# The folders of `group` and its ancestors under `mount`, a line of mountinfo. Its fourth field is
# the group at the top of the mount, and its fifth the folder of that group.
cgroup_folders <- function(mount, group) {
  fields <- gsub("\\040", " ", strsplit(mount, " ", fixed = TRUE)[[1]], fixed = TRUE)
  steps <- function(path) Filter(nzchar, strsplit(path, "/", fixed = TRUE)[[1]])
  if (length(group) != 1) {
    return(character())
  }
  top <- steps(fields[4])
  path <- steps(group)
  if (!identical(path[seq_along(top)], top) || ".." %in% path) {
    return(character())
  }
  unlist(Reduce(file.path, path[seq_along(path) > length(top)], fields[5], accumulate = TRUE))
}

# No lines for a file that is absent or cannot be read. Names of mounts need not be valid text.
system_lines <- function(path) {
  lines <- tryCatch(suppressWarnings(readLines(path)), error = \(error) character())
  lines[validEnc(lines)]
}
