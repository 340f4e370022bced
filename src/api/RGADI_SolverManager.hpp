#pragma once

#include "RGADI_SolverManager_decl.hpp"
