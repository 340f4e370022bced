#pragma once

#include "RGADI_Collective.hpp"

#include <memory>
#include <numeric>

namespace RGADI::Details {

/// A pattern of messages, which sends each item of a list to its rank. Items arrive in the order of
/// their senders. All of it is collective.
class Exchange {
 public:
  /// The rank that each item goes to, ascending. `comm` must outlive this object.
  Exchange(const Comm& comm, const std::vector<int>& ranks);

  std::size_t sent() const { return sent_; }
  std::size_t received() const { return received_; }

  /// An item is `width` values. Their size must be a multiple of that of a double.
  template <class T>
  void forward(const T* sent, T* received, int width = 1) const {
    move(sent, received, wordsIn<T>() * width, false);
  }
  template <class T>
  void backward(const T* received, T* sent, int width = 1) const {
    move(received, sent, wordsIn<T>() * width, true);
  }

  template <class T>
  std::vector<T> forward(const std::vector<T>& sent) const {
    std::vector<T> received(received_);
    forward(sent.data(), received.data());
    return received;
  }

 private:
  static constexpr std::size_t wordBytes = sizeof(double);

  template <class T>
  static constexpr std::size_t wordsIn() {
    static_assert(std::is_trivially_copyable_v<T> && sizeof(T) % wordBytes == 0);
    return sizeof(T) / wordBytes;
  }
  void move(const void* from, void* to, std::size_t words, bool back) const;

  struct Plan;
  std::shared_ptr<Plan> plan_;
  std::size_t sent_, received_ = 0;
};

/// Collective: sends each item to its rank. Those from one sender keep their order.
template <class Item, class RankOf>
std::vector<Item> sendToRanks(const Comm& comm, std::vector<Item> items, const RankOf& rankOfItem) {
  if (ranksOf(comm) == 1) return items;
  std::vector<std::size_t> place(ranksOf(comm) + 1);
  for (const Item& item : items) ++place[rankOfItem(item) + 1];
  std::partial_sum(place.begin(), place.end(), place.begin());
  std::vector<Item> sorted(items.size());
  std::vector<int> ranks(items.size());
  for (const Item& item : items) {
    const int rank = rankOfItem(item);
    ranks[place[rank]] = rank;
    sorted[place[rank]++] = item;
  }
  items = std::vector<Item>();
  return Exchange(comm, ranks).forward(sorted);
}

}  // namespace RGADI::Details
