# A checkpoint is a folder of records:
#   manifest.ckpt   the kind of call, its settings, its seed and the format it was begun in
#   <key>.ckpt      the result of a finished task, or the state of a running one
# A record is an R serialisation (version 2) of list(format, value), after its own 64-bit
# fingerprint as two little-endian doubles. Formats 1 and 2 differ in `search_rules()`, and in that
# a manifest of format 1 names no format.
checkpoint_format <- 2L

# Returns `folder`, `seed` and `format`: the stored ones if the folder holds a checkpoint already.
# `settings` is a named list of all that results depend on.
open_checkpoint <- function(folder, kind, settings, seed, call = caller_env()) {
  check_string(folder, null = TRUE, arg = "checkpoint", call = call)
  if (is.null(folder)) {
    return(list(folder = NULL, seed = seed, format = checkpoint_format))
  }
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  store <- list(folder = normalizePath(folder, mustWork = FALSE), seed = seed, call = call)
  wanted <- c(list(call = kind), settings)
  # Two copies, since without a manifest no other record could be trusted.
  copies <- c("manifest", "manifest-copy")
  manifest <- read_record(store, copies[1]) %||% read_record(store, copies[2])
  if (is.null(manifest)) {
    unlink(Sys.glob(file.path(store$folder, "task-*")), recursive = TRUE)
    manifest <- list(settings = wanted, seed = seed, format = checkpoint_format)
  }
  check_same_settings(manifest$settings, wanted, folder, call)
  for (copy in copies) write_record(store, copy, manifest)
  store$seed <- manifest$seed
  store$format <- manifest$format %||% 1L
  store
}

check_same_settings <- function(stored, wanted, folder, call) {
  same <- function(name) isTRUE(all.equal(stored[[name]], wanted[[name]], tolerance = 0))
  differing <- Filter(Negate(same), names(stored))
  if (length(differing) == 0) {
    return(invisible())
  }
  if ("call" %in% differing) differing <- "call"
  lines <- vapply(differing, function(name) {
    if (name == "network") {
      return("The network is another one.")
    }
    show <- function(x) paste(deparse(x, control = NULL), collapse = "")
    paste0("`", name, "` was ", show(stored[[name]]), " and is now ", show(wanted[[name]]), ".")
  }, "")
  refuse_checkpoint(folder, lines, call)
}

refuse_checkpoint <- function(folder, differences, call) {
  refuse(c(
    "The checkpoint in {.file {folder}} belongs to a different computation.",
    as_bullets(differences),
    i = "Repeat the original call, or choose another folder."
  ), "checkpoint", call = call)
}

net_fingerprint <- function(net) {
  fields <- c(
    "kind", "n_nodes", "from", "to", "weight", "degree", "labels", "regular_degree", "hub_degree",
    "key"
  )
  core_fingerprint(lapply(fields, function(field) net[[field]]))
}

task_key <- function(seed) {
  paste0("task-", paste(sprintf("%04x", as.integer(rbind(seed %/% 2^16, seed %% 2^16))),
    collapse = ""
  ))
}

record_path <- function(store, key) file.path(store$folder, paste0(key, ".ckpt"))

# A record is written beside its place and then renamed, so that it is never seen half written.
write_record <- function(store, key, value) {
  if (is.null(store$folder)) {
    return(invisible())
  }
  body <- serialize(list(format = checkpoint_format, value = value), NULL, version = 2)
  path <- record_path(store, key)
  draft <- paste0(path, ".part")
  problem <- tryCatch(
    {
      write_bytes(c(record_seal(body), body), draft)
      if (!file.rename(draft, path)) stop("the file could not be renamed")
    },
    warning = conditionMessage,
    error = conditionMessage
  )
  if (!is.null(problem)) {
    unlink(draft)
    refuse(c(
      "Cannot write to the checkpoint folder {.file {store$folder}}.",
      x = "{problem}",
      i = "Whatever was saved there before is whole."
    ), "checkpoint", call = store$call)
  }
}

write_bytes <- function(bytes, path) {
  writeBin(bytes, path)
  if (!isTRUE(file.size(path) == length(bytes))) stop("only part of the file was written")
}

record_seal <- function(body) writeBin(core_fingerprint(body), raw(), endian = "little")

# The stored value, or NULL if there is none or it is damaged.
read_record <- function(store, key) {
  path <- record_path(store, key)
  if (is.null(store$folder) || !utils::file_test("-f", path)) {
    return(NULL)
  }
  bytes <- readBin(path, "raw", file.size(path))
  body <- bytes[-(1:16)]
  if (length(body) == 0 || !identical(bytes[1:16], record_seal(body))) {
    caution("The checkpoint file {.file {path}} is damaged, so its work is redone.", "checkpoint")
    return(NULL)
  }
  record <- unserialize(body)
  if (record$format > checkpoint_format) {
    refuse("{.file {path}} was written by a newer {.pkg metastable}: update the package.",
      "checkpoint",
      call = store$call
    )
  }
  record$value
}
