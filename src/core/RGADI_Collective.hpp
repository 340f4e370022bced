#pragma once

#include <functional>
#include <string>
#include <vector>

namespace Teuchos {
template <class Ordinal>
class Comm;
}

// Every function here is collective.
namespace RGADI::Details {

using Comm = Teuchos::Comm<int>;

/// Runs work that does not communicate. If it throws on any rank, every rank throws an InputError
/// with the message of the lowest rank that failed.
void failTogether(const Comm& comm, const std::function<void()>& localWork);

double sumOverRanks(const Comm& comm, double value);
double maxOverRanks(const Comm& comm, double value);
double minOverRanks(const Comm& comm, double value);
bool onAnyRank(const Comm& comm, bool value);
void sumInPlace(const Comm& comm, double* values, std::size_t count);
std::string broadcastText(const Comm& comm, int root, std::string message);

/// Folds the ranks' values together in a binary tree, and gives the result to all of them.
void reduceInTree(
    const Comm& comm, std::vector<double>& values,
    const std::function<void(std::vector<double>& into, std::vector<double>& other)>& fold);

/// The bytes that one rank may count on: the memory of its node or control group, shared among
/// the ranks there. The same on all ranks.
double memoryPerRank(const Comm& comm);

}  // namespace RGADI::Details
