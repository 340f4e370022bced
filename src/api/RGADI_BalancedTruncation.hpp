#pragma once

#include "RGADI_BalancedTruncation_decl.hpp"
