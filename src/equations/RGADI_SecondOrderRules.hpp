#pragma once

#include <functional>
#include <set>

#include "RGADI_ProblemKind.hpp"

// What the operands of M q'' + D q' + K q = B u must satisfy, in the library and in the driver.
namespace RGADI::Details {

class System;

/// Whether these keys of "Problem" describe a second-order system. Throws an InputError if they
/// describe only a part of one, or mix it with a first-order one, or if the kind takes none.
bool describesSecondOrder(const std::set<std::string>& given, const ProblemKind& kind);

/// Throws an InputError if it finds an x with x^T M x <= 0, to working precision, for the finite M
/// that is the A of `mass`. Returns false if it can neither find one nor rule it out. Collective.
bool confirmPositiveMass(const System& mass, const std::function<std::string(int)>& nameOfLocalRow);

}  // namespace RGADI::Details
