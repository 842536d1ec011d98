// Exact results from the chain: one pass down it and one pass up.
#pragma once

#include "core/engines/chain.h"
#include "core/engines/measures.h"

namespace i3p3 {

void evaluate(const Chain& chain, const Target& target, const Scenarios& scenarios,
              const Columns& out, Pool& pool);

}  // namespace i3p3
