#pragma once

#include "RGADI_GadiOperator_decl.hpp"
