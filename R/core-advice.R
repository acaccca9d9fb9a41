# What a user can do about each cause of failure in src/support/causes.h.
advice_by_cause <- list(
  BlankId = 'Fill it in, or leave out such rows with {.code missing_ids = "drop"}.',
  DecimalMark = 'Give the decimal mark: {.code decimal = ","} or {.code decimal = "."}.',
  NotGml = "If it is not GML, give {.arg format}.",
  StrayQuote = "Double each quote inside a quoted field, or pass over a title with {.arg skip}.",
  TextAsTime = "Mend it, or give the decimal mark in {.arg decimal}.",
  TextAsWeight = "Mend it, give the decimal mark in {.arg decimal}, or keep every edge without
                  weights: {.code weights = FALSE}.",
  ChainDuration = "Use earlier {.arg times}.",
  ContactMemory = "If the machine has more, raise {.code options(metastable.memory_limit)}, in
                   bytes.",
  MeanFieldSteps = "Use earlier {.arg times} or a smaller {.arg lambda}, or {.fn mean_field} for the
                    steady state.",
  MeetingCopies = "Give the contacts common times with {.code net_aggregate(net, step)}.",
  ModeCount = "Lower {.arg k}.",
  OutbreakEvents = "Each has a share of {.arg max_events}: raise that, or lower {.arg lambda}.",
  OutbreakMemory = "Lower {.arg lambda}, or raise {.code options(metastable.outbreak_limit)}, in
                    bytes.",
  SwitchingMemory = "Lower them, or raise {.code options(metastable.memory_limit)}, in bytes."
)
