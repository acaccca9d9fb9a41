// Failures that a user can get round. The core states the fault and names its cause by a type; the
// caller, who knows its own arguments and options, adds the advice for that cause.
#pragma once

#include "support/error.h"

namespace metastable {

template <class Cause>
struct InputErrorOf : InputError {
  using InputError::InputError;
};

template <class Cause>
struct LimitErrorOf : LimitError {
  using LimitError::LimitError;
};

namespace cause {

// Of faults in a file.
struct BlankId;
struct DecimalMark;
struct NotGml;
struct StrayQuote;
struct TextAsTime;
struct TextAsWeight;

// Of limits.
struct ChainDuration;
struct ContactMemory;
struct MeanFieldSteps;
struct MeetingCopies;
struct ModeCount;
struct OutbreakEvents;
struct OutbreakMemory;
struct SwitchingMemory;

}  // namespace cause
}  // namespace metastable
