# A checkpoint is a folder of records:
#   manifest.ckpt   the kind of call, its settings, its seed and the format it was begun in
#   <key>.ckpt      the result of a finished task, or the state of a running one
# A record is an R serialisation (version 2) of list(format, value), after its own 64-bit
# fingerprint as two little-endian doubles. In format 3 a running task has named fields, and a
# search lists its runs. Formats 1 and 2 have one stream of words and no such list; a manifest of
# format 1 names no format.
checkpoint_format <- 3L

# Two copies, since without a manifest no other record could be trusted.
manifest_keys <- c("manifest", "manifest-copy")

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
  check_own_manifest(store)
  manifest <- read_manifest(store)
  if (is.null(manifest)) {
    remove_tasks(store$folder)
    manifest <- list(settings = wanted, seed = seed, format = checkpoint_format)
  }
  check_same_settings(manifest$settings, wanted, folder, call)
  for (key in manifest_keys) write_record(store, key, manifest)
  remove_abandoned_drafts(store$folder)
  store$seed <- manifest$seed
  store$format <- manifest$format %||% 1L
  store
}

read_manifest <- function(store) {
  read_record(store, manifest_keys[1]) %||% read_record(store, manifest_keys[2])
}

task_key <- function(seed) paste0("task-", hex_digits(seed))

hex_digits <- function(halves) {
  paste(sprintf("%04x", as.integer(rbind(halves %/% 2^16, halves %% 2^16))), collapse = "")
}

record_path <- function(store, key) file.path(store$folder, paste0(key, ".ckpt"))

# Processes that write the same record, even from different machines, each have their own draft.
draft_path <- function(store, key) {
  writer <- core_fingerprint(list(Sys.info()[["nodename"]], Sys.getpid(), tempdir()))
  paste0(record_path(store, key), ".", hex_digits(writer), ".part")
}

# A record is written beside its place and then renamed, so that it is never seen half written.
write_record <- function(store, key, value) {
  if (is.null(store$folder)) {
    return(invisible())
  }
  body <- serialize(list(format = checkpoint_format, value = value), NULL, version = 2)
  path <- record_path(store, key)
  draft <- draft_path(store, key)
  on.exit(unlink(draft, expand = FALSE))
  problem <- tryCatch(
    {
      write_bytes(c(record_seal(body), body), draft)
      if (!file.rename(draft, path)) stop("the file could not be renamed")
    },
    warning = conditionMessage,
    error = conditionMessage
  )
  if (!is.null(problem)) {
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

# Whether these are the bytes of a whole record.
is_sealed <- function(bytes) {
  length(bytes) > 16 && identical(bytes[1:16], record_seal(bytes[-(1:16)]))
}

# NULL if there is no such file. Another process may replace or remove the file at any moment, so
# it is opened once and read to its end.
record_bytes <- function(path, call = NULL) {
  if (!utils::file_test("-f", path)) {
    return(NULL)
  }
  connection <- tryCatch(suppressWarnings(file(path, "rb", raw = TRUE)), error = function(error) {
    if (file.exists(path)) {
      refuse("Cannot read the checkpoint file {.file {path}}.", "checkpoint", call = call)
    }
  })
  if (is.null(connection)) {
    return(NULL)
  }
  on.exit(close(connection))
  pieces <- list(raw())
  while (length(piece <- readBin(connection, "raw", 2^20)) > 0) pieces <- c(pieces, list(piece))
  unlist(pieces)
}

# The stored value, or NULL if there is none or it is damaged.
read_record <- function(store, key) {
  path <- record_path(store, key)
  bytes <- if (!is.null(store$folder)) record_bytes(path, store$call)
  if (is.null(bytes)) {
    return(NULL)
  }
  if (!is_sealed(bytes)) {
    caution("The checkpoint file {.file {path}} is damaged, so its work is redone.", "checkpoint")
    return(NULL)
  }
  record <- unserialize(bytes[-(1:16)])
  if (record$format > checkpoint_format) {
    refuse("{.file {path}} was written by a newer {.pkg metastable}: update the package.",
      "checkpoint",
      call = store$call
    )
  }
  record$value
}
