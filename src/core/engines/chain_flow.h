// Exact results from the chain: one pass down it and one pass up.
#pragma once

#include "core/engines/chain.h"
#include "core/engines/measures.h"

namespace i3p3 {

// The distribution of DLTs is left empty where a scenario's would take over `max_dlt_steps`.
void evaluate(const Chain& chain, const Scenarios& scenarios, std::size_t max_dlt_steps,
              const Columns& out, Pool& pool);

}  // namespace i3p3
