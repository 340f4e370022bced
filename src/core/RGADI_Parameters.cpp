#include "RGADI_Parameters.hpp"

#include <Teuchos_StandardParameterEntryValidators.hpp>
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "RGADI_Error.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;
using Doubles = Teuchos::Array<double>;
using DoubleValidator = Teuchos::EnhancedNumberValidator<double>;
using IntValidator = Teuchos::EnhancedNumberValidator<int>;
using DoublesValidator = Teuchos::ArrayValidator<DoubleValidator, double>;

constexpr double largest = std::numeric_limits<double>::max();

// Teuchos's own validators hold the ranges, so that its tools work on the valid lists. They know
// closed intervals only, so an open end is stored as the next number inside.
Teuchos::RCP<const DoubleValidator> validatorOf(Range range) {
  return Teuchos::rcp(
      new DoubleValidator(range.lowOpen ? std::nextafter(range.low, largest) : range.low,
                          range.highOpen ? std::nextafter(range.high, -largest) : range.high));
}

std::optional<Range> closedRangeOf(const ParameterEntry& declared) {
  const Teuchos::ParameterEntryValidator* validator = declared.validator().get();
  if (const auto* array = dynamic_cast<const DoublesValidator*>(validator)) {
    validator = array->getPrototype().get();
  }
  if (const auto* real = dynamic_cast<const DoubleValidator*>(validator)) {
    return Range{real->getMin(), real->getMax()};
  }
  if (const auto* whole = dynamic_cast<const IntValidator*>(validator)) {
    return Range{static_cast<double>(whole->getMin()), static_cast<double>(whole->getMax())};
  }
  return std::nullopt;
}

/// The end of an interval as it was declared, and whether it is open.
std::pair<std::string, bool> declaredEnd(double closedEnd, double outwards) {
  const std::string inside = exactText(closedEnd);
  const std::string outside = exactText(std::nextafter(closedEnd, outwards));
  const bool open = outside.size() < inside.size();
  return {open ? outside : inside, open};
}

std::vector<std::string> choicesOf(const ParameterEntry& declared) {
  if (declared.validator().is_null()) return {};
  const auto choices = declared.validator()->validStringValues();
  if (choices.is_null()) return {};
  return {choices->begin(), choices->end()};
}

std::string keyPath(const std::string& path, const std::string& key) {
  return path.empty() ? key : path + "/" + key;
}

std::vector<std::string> keysOf(const ParameterList& list) {
  std::vector<std::string> keys;
  for (const auto& item : list) keys.push_back(item.first);
  return keys;
}

/// Small if the candidate may be what the word was meant to be; nothing if it is far from it.
std::optional<std::size_t> nearness(const std::string& word, const std::string& candidate) {
  // Shorter words are near everything. In longer ones, up to a third of the letters may be wrong.
  constexpr std::size_t shortestWord = 3, lettersPerEdit = 3;
  const std::size_t edits = editDistance(word, candidate);
  // A candidate that holds the word counts as close: "Tolerance" means "Convergence Tolerance".
  if (word.size() >= shortestWord &&
      lowerCase(candidate).find(lowerCase(word)) != std::string::npos)
    return std::min<std::size_t>(edits, 2);
  return edits <= word.size() / lettersPerEdit ? std::optional(edits) : std::nullopt;
}

/// The valid keys that are near a word, by their nearness. Those of its own list go first.
using NearKeys = std::map<std::pair<std::size_t, int>, std::vector<std::string>>;

void collectNearKeys(const std::string& word, const std::string& wordsPath,
                     const ParameterList& valid, const std::string& path, NearKeys& found) {
  for (const auto& item : valid) {
    const std::string key = keyPath(path, item.first);
    if (const auto distance = nearness(word, item.first))
      found[{*distance, path == wordsPath ? 0 : 1}].push_back(key);
    if (item.second.isList())
      collectNearKeys(word, wordsPath, valid.sublist(item.first), key, found);
  }
}

/// The list in which a key is looked for, when it is not in its own.
struct Root {
  const ParameterList& valid;
  const std::string& path;
};

[[noreturn]] void refuseKey(const std::string& key, const ParameterList& valid,
                            const std::string& path, const Root& root) {
  const std::string unknown = text("Unknown parameter \"", keyPath(path, key), "\".");
  NearKeys found;
  collectNearKeys(key, path, root.valid, root.path, found);
  require(found.empty(), unknown, " Did you mean \"",
          found.empty() ? "" : joined(found.begin()->second, "\" or \""), "\"?");
  throw InputError(text(unknown, " The keys ", path.empty() ? "at the top" : "of " + path, " are ",
                        joined(keysOf(valid), ", "), "."));
}

double asDouble(const std::string& word, const std::string& key) {
  const auto value = parseDouble(trimmed(word));
  if (!value) {
    throw InputError(text(key, " must be a finite number, such as 1.5e-8, not \"", word, "\"."));
  }
  return *value;
}

template <class Integer>
Integer asInteger(const std::string& word, const std::string& key) {
  const auto value = parseInteger(trimmed(word));
  if (!value) throw InputError(text(key, " must be a whole number, not \"", word, "\"."));
  const auto narrow = static_cast<Integer>(*value);
  require(static_cast<long long>(narrow) == *value && (std::is_signed_v<Integer> || *value >= 0),
          key, " is out of range: ", word, ".");
  return narrow;
}

bool asBool(const std::string& word, const std::string& key) {
  const auto value = parseBool(trimmed(word));
  if (!value) throw InputError(text(key, " must be true or false, not \"", word, "\"."));
  return *value;
}

Doubles asDoubles(const std::string& array, const std::string& key) {
  Doubles values;
  for (const std::string& item : splitArray(array)) values.push_back(asDouble(item, key));
  return values;
}

/// The given value in the type of the declared one. Going through exact text covers every pair.
ParameterEntry converted(const ParameterEntry& given, const ParameterEntry& declared,
                         const std::string& key) {
  require(!given.isList(), key, " must be a value, not a sublist.");
  const std::string word = valueText(given);
  if (declared.isType<double>()) return ParameterEntry(asDouble(word, key));
  if (declared.isType<int>()) return ParameterEntry(asInteger<int>(word, key));
  if (declared.isType<long long>()) return ParameterEntry(asInteger<long long>(word, key));
  if (declared.isType<std::size_t>()) return ParameterEntry(asInteger<std::size_t>(word, key));
  if (declared.isType<bool>()) return ParameterEntry(asBool(word, key));
  if (declared.isType<Doubles>()) return ParameterEntry(asDoubles(word, key));
  if (declared.isType<std::string>()) return ParameterEntry(word);
  return given;
}

void checkValue(const ParameterEntry& value, const ParameterEntry& declared,
                const std::string& key) {
  if (declared.validator().is_null()) return;
  try {
    declared.validator()->validate(value, key, "");
  } catch (const std::exception& error) {
    const std::string word = valueText(value);
    const auto choices = choicesOf(declared);
    require(choices.empty(), key, " cannot be \"", word, "\".", suggestion(word, choices, "\""),
            " The choices are ", joined(choices, ", "), ".");
    require(!closedRangeOf(declared), key, " must be ", allowedValues(declared), ", not ", word,
            ".");
    throw InputError(text(key, " cannot be \"", word, "\": ", error.what()));
  }
}

ParameterEntry checkedValue(const ParameterEntry& given, const ParameterEntry& declared,
                            const std::string& key) {
  ParameterEntry value = converted(given, declared, key);
  checkValue(value, declared, key);
  return value;
}

const ParameterList& asList(const ParameterEntry& entry, const std::string& key) {
  require(entry.isList(), key, " must be a sublist, not a value.");
  return Teuchos::getValue<ParameterList>(entry);
}

void copyEntry(const ParameterEntry& entry, const std::string& key, ParameterList& target) {
  if (entry.isList()) {
    ParameterList& sublist = target.sublist(key);
    for (const auto& item : asList(entry, key)) copyEntry(item.second, item.first, sublist);
    return;
  }
  ParameterEntry bare;
  bare.setAnyValue(entry.getAny(false), entry.isDefault());
  target.setEntry(key, bare);
}

bool isNearMiss(const std::string& key, const ParameterList& published) {
  const std::size_t tolerated = std::min<std::size_t>(2, key.size() / 4);
  return published.numParams() > 0 &&
         editDistance(key, nearest(key, keysOf(published))) <= tolerated;
}

ParameterList validatedUnder(const Root& root, const ParameterList& given,
                             const ParameterList& valid, const std::string& path) {
  for (const auto& item : given) {
    if (!valid.isParameter(item.first)) refuseKey(item.first, valid, path, root);
  }
  ParameterList result(valid.name());
  const ParameterList empty;
  for (const auto& item : valid) {
    const std::string key = keyPath(path, item.first);
    const ParameterEntry* entry = given.getEntryPtr(item.first);
    if (!item.second.isList()) {
      copyEntry(entry ? checkedValue(*entry, item.second, key) : item.second, item.first, result);
      // Some choices depend on whether a value was given.
      const ParameterEntry checked = result.getEntry(item.first);
      result.getEntry(item.first)
          .setAnyValue(checked.getAny(false), entry == nullptr || entry->isDefault());
      continue;
    }
    const ParameterList& declared = asList(item.second, key);
    const ParameterList& sublist = entry ? asList(*entry, key) : empty;
    const bool passThrough = declared.numParams() == 0;
    copyEntry(ParameterEntry(passThrough ? sublist : validatedUnder(root, sublist, declared, key)),
              item.first, result);
  }
  return result;
}

}  // namespace

void declareChoice(ParameterList& valid, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& doc) {
  valid.set(name, choices.front(), doc,
            Teuchos::rcp(new Teuchos::StringValidator(Teuchos::Array<std::string>(choices))));
}

void declareDouble(ParameterList& valid, const std::string& name, double byDefault, Range range,
                   const std::string& doc) {
  valid.set(name, byDefault, doc, validatorOf(range));
}

void declareInt(ParameterList& valid, const std::string& name, int byDefault, Range range,
                const std::string& doc) {
  constexpr double limit = std::numeric_limits<int>::max();
  const auto low = static_cast<int>(std::max(range.low + (range.lowOpen ? 1 : 0), -limit));
  const auto high = static_cast<int>(std::min(range.high - (range.highOpen ? 1 : 0), limit));
  valid.set(name, byDefault, doc, Teuchos::rcp(new IntValidator(low, high)));
}

void declareDoubles(ParameterList& valid, const std::string& name, Range range,
                    const std::string& doc) {
  valid.set(name, Doubles(), doc, Teuchos::rcp(new DoublesValidator(validatorOf(range))));
}

void declarePassThrough(ParameterList& valid, const std::string& name, const std::string& doc) {
  valid.sublist(name, false, doc).disableRecursiveValidation();
}

ParameterList validated(const ParameterList& given, const ParameterList& valid,
                        const std::string& path) {
  return validatedUnder({valid, path}, given, valid, path);
}

ParameterList validatedForLibrary(const ParameterList& given, const ParameterList& published,
                                  const std::string& path, bool complete) {
  ParameterList result(given.name());
  for (const auto& item : given) {
    const std::string key = keyPath(path, item.first);
    const ParameterEntry* declared = published.getEntryPtr(item.first);
    if (declared == nullptr) {
      if (complete || isNearMiss(item.first, published))
        refuseKey(item.first, published, path, {published, path});
      copyEntry(item.second, item.first, result);
    } else if (declared->isList()) {
      const ParameterList& inner = asList(*declared, key);
      const ParameterList checked = validatedForLibrary(asList(item.second, key), inner, key,
                                                        complete && inner.numParams() > 0);
      copyEntry(ParameterEntry(checked), item.first, result);
    } else {
      copyEntry(checkedValue(item.second, *declared, key), item.first, result);
    }
  }
  return result;
}

std::string allowedValues(const ParameterEntry& declared) {
  const auto range = closedRangeOf(declared);
  if (!range) return joined(choicesOf(declared), ", ");
  if (declared.isType<int>()) {
    return text("from ", static_cast<int>(range->low), " to ", static_cast<int>(range->high));
  }
  if (range->low == -largest && range->high == largest) return "";
  const auto [low, lowOpen] = declaredEnd(range->low, -largest);
  const auto [high, highOpen] = declaredEnd(range->high, largest);
  if (range->high == largest) return (lowOpen ? "above " : "at least ") + low;
  return text("in ", lowOpen ? "(" : "[", low, ", ", high, highOpen ? ")" : "]");
}

std::string valueText(const ParameterEntry& entry) {
  if (entry.isType<double>()) return exactText(Teuchos::getValue<double>(entry));
  if (entry.isType<bool>()) return Teuchos::getValue<bool>(entry) ? "true" : "false";
  if (entry.isType<Doubles>()) {
    std::vector<std::string> items;
    for (const double value : Teuchos::getValue<Doubles>(entry)) items.push_back(exactText(value));
    return "{" + joined(items, ", ") + "}";
  }
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(std::numeric_limits<float>::max_digits10);
  out << entry.getAny(false);
  return out.str();
}

std::string nearest(const std::string& word, const std::vector<std::string>& candidates) {
  const auto distance = [&](const std::string& candidate) {
    const std::size_t edits = editDistance(word, candidate);
    return std::pair(nearness(word, candidate).value_or(edits), edits);
  };
  const auto best =
      std::min_element(candidates.begin(), candidates.end(),
                       [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  return best == candidates.end() ? "" : *best;
}

std::string suggestion(const std::string& word, const std::vector<std::string>& candidates,
                       const std::string& quote) {
  const std::string best = nearest(word, candidates);
  return nearness(word, best) ? text(" Did you mean ", quote, best, quote, "?") : "";
}

}  // namespace RGADI::Details
