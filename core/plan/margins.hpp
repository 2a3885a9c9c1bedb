// The last step of an evaluation: the check that keeps the promise on `tol` where the terms of the
// sum nearly cancel.
//
// Each approximation's error is a fraction of the terms that it handles, and the usual budget takes
// the result to be about as large as they are. So after a pass the two are compared, and if the
// result is much smaller the pass is redone with a margin. The margin is kept for the next
// evaluation, and given up when it is no longer needed.
#pragma once

#include "core/plan/survey.hpp"
#include "core/terms/term.hpp"

namespace ddforce {

/// The elastic energy of this rank's segments, from the moments of the potential along them.
double energy_in(const Team& team, std::span<const Segment> segments, const FieldRows& potential);

/// The margins that a pass turns out to have needed. `moments` is its result. Collective.
Margins measure_margins(Services& services, const Request& request, const Survey& survey,
                        const Plan& plan, const Sum& sum, const FieldRows& moments);

/// Sets the margins for the next pass. Returns whether those of the last one were wide enough.
bool adjust_margins(Margins& margins, Margins needed);

}  // namespace ddforce
